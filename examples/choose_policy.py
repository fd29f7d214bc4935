"""Choose a policy for a 95% fill rate by the model, and then by the real system."""

from fillrate.numeric import RealSystem, System, solve

system = System.problem(3)
print(solve(system, target=0.95)["note"][0])

best = RealSystem(**system.parameters).optimize(target=0.95)
print(f"r_w = {best.r_w} and r_R = {best.r_R} really deliver {best.fill_rate:.2%}.")
