(* The proofs of Rules.v. *)

From Fillrate Require Import Window.
From Fillrate Require Rules.

Ltac signs x := pose proof (phi_pos x); pose proof (phi_lt_half x); pose proof (Phi_range x);
  pose proof (alpha_pos x); pose proof (beta_pos x).

(** * At one point *)

Theorem density_range : Rules.density_range. Proof. intro x. signs x. lra. Qed.
Theorem tail_range : Rules.tail_range. Proof. exact Phi_range. Qed.
Theorem alpha_positive : Rules.alpha_positive. Proof. exact alpha_pos. Qed.
Theorem beta_positive : Rules.beta_positive. Proof. exact beta_pos. Qed.
Theorem tail_order : Rules.tail_order. Proof. exact Phi_falls. Qed.
Theorem alpha_order : Rules.alpha_order. Proof. exact alpha_falls. Qed.
Theorem same : Rules.same. Proof. now intros a b ->. Qed.

Theorem density_order : Rules.density_order.
Proof. intros a b L. split; [apply phi_falls|]. pose proof (phi_tangent a b). signs b. nra. Qed.

Theorem beta_order : Rules.beta_order.
Proof. intros a b L. pose proof (beta_chord a b L). signs b. nra. Qed.

Theorem exp_order : Rules.exp_order.
Proof. intros a b [L| ->]; [pose proof (exp_increasing a b L)|]; split; lra. Qed.

Theorem definitions : Rules.definitions.
Proof. intro x. pose proof (alpha_eq x). pose proof (beta_eq x). lra. Qed.

Theorem reflection : Rules.reflection.
Proof. intro x. rewrite Phi_opp, phi_even. lra. Qed.

Theorem mirror : Rules.mirror.
Proof. intro x. rewrite alpha_opp, beta_opp. lra. Qed.

Theorem either_side : Rules.either_side.
Proof. intro x. pose proof (Phi_falls 0 x). pose proof (Phi_falls x 0). pose proof Phi_0. lra. Qed.

Theorem tangent : Rules.tangent.
Proof.
  intro x. pose proof (exp_ineq1_le x). repeat split; [|intros ->; apply exp_0|lra].
  intro E. destruct (Req_dec x 0) as [|Z]; auto. apply exp_ineq1 in Z. lra.
Qed.

Theorem third_loss : Rules.third_loss.
Proof.
  intro x. enough (0 < alpha x - x * beta x) by lra.
  apply (falls_to_zero (fun t => alpha t - t * beta t) (fun t => -3 * beta t) 1); intro t; signs t.
  - auto_derive; auto. rewrite beta_eq. field.
  - lra.
  - intro T. destruct (mills t) as (M & _); [lra|]. pose proof (phi_small t). pose proof (beta_eq t).
    assert (beta t < Phi t) by nra. assert (t * beta t < phi t) by nra.
    assert (t * phi t < 1) by nra. nra.
Qed.

Theorem birnbaum : Rules.birnbaum.
Proof.
  intro x. enough (0 < Phi x ^ 2 - alpha x * phi x) by lra.
  apply (falls_to_zero (fun t => Phi t ^ 2 - alpha t * phi t) (fun t => -2 * phi t * beta t) 1);
    intro t; signs t.
  - auto_derive; auto. rewrite beta_eq. field.
  - nra.
  - intro T. destruct (mills t) as (_ & M & _); [lra|]. assert (0 <= t * Phi t ^ 2) by nra. nra.
Qed.

Lemma cross x : beta x * phi x < alpha x * Phi x.
Proof.
  enough (0 < alpha x * Phi x - beta x * phi x) by lra.
  apply (falls_to_zero (fun t => alpha t * Phi t - beta t * phi t)
    (fun t => t * beta t * phi t - Phi t ^ 2) 1);
    intro t; signs t; pose proof (third_loss t); pose proof (birnbaum t).
  - auto_derive; auto. field.
  - nra.
  - intro T. assert (0 < alpha t * Phi t) by nra. assert (t * beta t * phi t < 1) by nra. nra.
Qed.

Theorem sampford : Rules.sampford.
Proof.
  intro x. enough (0 < alpha x ^ 2 - Phi x * beta x) by lra.
  apply (falls_to_zero (fun t => alpha t ^ 2 - Phi t * beta t)
    (fun t => beta t * phi t - alpha t * Phi t) 1); intro t; signs t.
  - auto_derive; auto. field.
  - pose proof (cross t). lra.
  - intro T. destruct (mills t) as (_ & _ & M & _); [lra|]. pose proof (third_loss t).
    assert (0 <= t * alpha t ^ 2) by nra. nra.
Qed.

Theorem far_left : Rules.far_left.
Proof.
  intro x. destruct (mirror x). signs (- x). pose proof (beta_eq (- x)). repeat split; try lra. nra.
Qed.

Theorem gaussian : Rules.gaussian.
Proof.
  intro x. rewrite <- sqrt_mult by (pose proof PI_RGT_0; lra). fold root. rewrite phi_eq.
  pose proof root_facts. field. lra.
Qed.

Theorem chernoff : Rules.chernoff.
Proof.
  assert (Strict : forall x, 0 < x -> 2 * Phi x < exp (- x ^ 2 / 2)).
  { intros x X. apply hazard_rises in X. rewrite Phi_0, (phi_ratio x 0) in X. signs 0.
    replace ((0 ^ 2 - x ^ 2) / 2) with (- x ^ 2 / 2) in X by field. nra. }
  intros x X. split; auto. destruct X as [X| <-]; [left; auto|].
  replace (- 0 ^ 2 / 2) with 0 by field. rewrite Phi_0, exp_0. lra.
Qed.

Theorem chebyshev : Rules.chebyshev.
Proof.
  intro x. pose proof (phi_small x). split; [intro X|lra]. destruct (chernoff x X) as [_ C].
  pose proof (exp_ineq1_le (x ^ 2 / 2)). pose proof (exp_pos (x ^ 2 / 2)). signs x.
  assert (exp (- x ^ 2 / 2) * exp (x ^ 2 / 2) = 1) by (rewrite <- exp_plus, <- exp_0; f_equal; field).
  nra.
Qed.

Theorem scarf : Rules.scarf.
Proof.
  intro x. pose proof (birnbaum x) as A. pose proof (birnbaum (- x)) as B. signs x.
  rewrite alpha_opp, phi_even, Phi_opp in B.
  assert (E : phi x = alpha x * (1 - Phi x) + (x + alpha x) * Phi x) by (rewrite alpha_eq; ring).
  revert A B. rewrite E. generalize (x + alpha x). intros v A B. set (u := alpha x) in *.
  set (p := Phi x) in *. set (d := u * (1 - p) + v * p) in *.
  assert (d * d < p * (1 - p)) by (unfold d at 1; nra).
  assert (4 * v * u * (p * (1 - p)) <= d * d) by (pose proof (pow2_ge_0 (u * (1 - p) - v * p)); unfold d; lra).
  apply Rmult_lt_reg_r with (p * (1 - p)); [nra|lra].
Qed.

(** * Means over a window *)

Theorem tail_mean : Rules.tail_mean. Proof. intros a b L. apply alpha_chord in L. lra. Qed.
Theorem loss_mean : Rules.loss_mean. Proof. intros a b L. apply beta_chord in L. lra. Qed.

Theorem density_chord : Rules.density_chord.
Proof.
  intros a b L. destruct (mean_value Phi (fun t => - phi t) a b L) as (c & I & E); [intros; apply Phi_slope|].
  split; intro S.
  - pose proof (phi_falls a c ltac:(nra)). pose proof (phi_falls c b ltac:(nra)). nra.
  - pose proof (phi_falls c a ltac:(nra)). pose proof (phi_falls b c ltac:(nra)). nra.
Qed.

(* Hermite and Hadamard's bounds for g = -f', whose own slope -h is steeper left of the middle. *)
Lemma middle_and_ends (f g h : R -> R) a b : a < b ->
  (forall t, is_derive f t (- g t)) -> (forall t, is_derive g t (- h t)) ->
  (forall t, 0 < t -> h (a / 2 + b / 2 + t) < h (a / 2 + b / 2 - t)) ->
  (b - a) * g (a / 2 + b / 2) < f a - f b < (b - a) * (g a + g b) / 2.
Proof.
  intros L F G. set (m := a / 2 + b / 2). intro H. set (w := (b - a) / 2).
  assert (Df : forall t, Derive (fun x => f x) t = - g t) by (intro; apply is_derive_unique, F).
  assert (Dg : forall t, Derive (fun x => g x) t = - h t) by (intro; apply is_derive_unique, G).
  assert (Ef : forall t, ex_derive f t) by (intro; eexists; apply F).
  assert (Eg : forall t, ex_derive g t) by (intro; eexists; apply G).
  assert (Apart : forall u, 0 < u -> g (m - 0) + g (m + 0) < g (m - u) + g (m + u)).
  { intros u U. apply (increases (fun t => g (m - t) + g (m + t)) (fun t => h (m - t) - h (m + t))); auto.
    - intro. auto_derive; auto. rewrite !Dg. unfold Rminus. ring.
    - intros t T. specialize (H t). lra. }
  set (low t := f (m - t) - f (m + t) - 2 * t * g m).
  set (high t := t * (g (m - t) + g (m + t)) - f (m - t) + f (m + t)).
  enough (low 0 < low w /\ high 0 < high w) as [A B].
  { revert A B. unfold low, high. rewrite Rminus_0_r, Rplus_0_r.
    replace (m - w) with a by (unfold m, w; field). replace (m + w) with b by (unfold m, w; field).
    unfold w. lra. }
  split.
  - apply (increases low (fun t => g (m - t) + g (m + t) - 2 * g m)); [unfold w; lra| |].
    + intro. unfold low. auto_derive; auto. rewrite !Df. unfold Rminus. ring.
    + intros t T. specialize (Apart t). rewrite Rminus_0_r, Rplus_0_r in Apart. lra.
  - apply (increases high (fun t => t * (h (m - t) - h (m + t)))); [unfold w; lra| |].
    + intro. unfold high. auto_derive; [repeat split; auto|]. rewrite !Df, !Dg. unfold Rminus. ring.
    + intros t T. specialize (H t ltac:(lra)). nra.
Qed.

Theorem jensen : Rules.jensen.
Proof.
  intros a b L. destruct (middle_and_ends beta alpha Phi a b L beta_slope alpha_slope); [|lra].
  intros. apply Phi_falls. lra.
Qed.

Theorem jensen_above : Rules.jensen_above.
Proof.
  intros a b L M. destruct (middle_and_ends alpha Phi phi a b L alpha_slope Phi_slope); [|lra].
  intros. apply phi_falls. nra.
Qed.

Theorem jensen_below : Rules.jensen_below.
Proof.
  intros a b L M. destruct (jensen_above (- b) (- a)) as [A B]; try lra.
  replace (- b / 2 + - a / 2) with (- (a / 2 + b / 2)) in B by field.
  rewrite !alpha_opp, !Phi_opp in *. lra.
Qed.

Theorem deterministic : Rules.deterministic.
Proof. intros a b L. pose proof (beta_order (- b) (- a)) as H. rewrite !beta_opp in H. lra. Qed.

Theorem half : Rules.half.
Proof.
  intros a b L. destruct (balance ((a + b) / 2) ((b - a) / 2)) as (k & K & E); [lra|].
  replace ((a + b) / 2 + (b - a) / 2) with b in E by field.
  replace ((a + b) / 2 - (b - a) / 2) with a in E by field.
  assert (alpha b - alpha a + (b - a) / 2 = k * ((a + b) / 2) * (b - a)) by (rewrite <- E; field; lra).
  assert (0 < k * (b - a)) by nra. repeat split; intro; nra.
Qed.

Theorem tangents : Rules.tangents.
Proof.
  intros a b L. set (f e t := - beta t - t * alpha e + (t - e) ^ 2 * Phi e / 2).
  enough (f a a < f a b /\ f b a < f b b) by (unfold f in *; lra).
  assert (D : forall e t, is_derive (f e) t (alpha t - alpha e + (t - e) * Phi e)) by (unfold f; slope).
  split; apply (increases _ _ a b L (D _)); intros t T.
  - pose proof (alpha_chord a t). lra.
  - pose proof (alpha_chord t b). lra.
Qed.

Theorem tail_tangents : Rules.tail_tangents.
Proof.
  intros a b L A. set (f e t := - alpha t - t * Phi e + (t - e) ^ 2 * phi e / 2).
  enough (f a a < f a b /\ f b a < f b b) by (unfold f in *; lra).
  assert (D : forall e t, is_derive (f e) t (Phi t - Phi e + (t - e) * phi e)) by (unfold f; slope).
  split; apply (increases _ _ a b L (D _)); intros t T.
  - destruct (density_chord a t); lra.
  - destruct (density_chord t b); lra.
Qed.

Theorem tail_is_log_concave : Rules.tail_is_log_concave.
Proof. intros a b L. apply log_concave in L. unfold moment, mass in L. lra. Qed.

Theorem rest_is_log_concave : Rules.rest_is_log_concave.
Proof.
  intros a b L. pose proof (tail_is_log_concave (- b) (- a)) as H.
  rewrite !alpha_opp, !Phi_opp, !phi_even in H. lra.
Qed.

Lemma ratio_rises a b : a < b -> Phi a * alpha b < Phi b * alpha a.
Proof.
  intro L. assert (H : Phi a / alpha a < Phi b / alpha b).
  { apply (increases (fun t => Phi t / alpha t) (fun t => (Phi t ^ 2 - alpha t * phi t) / alpha t ^ 2)); auto.
    - intro t. signs t. slope; lra.
    - intros t _. signs t. pose proof (birnbaum t). apply Rdiv_lt_0_compat; nra. }
  pose proof (alpha_pos a). pose proof (alpha_pos b).
  apply (Rmult_lt_compat_r (alpha a * alpha b)) in H; [field_simplify in H|]; nra.
Qed.

Theorem loss_is_log_concave : Rules.loss_is_log_concave.
Proof.
  intros a b L. assert (Phi a * beta a - alpha a * alpha a < Phi a * beta b - alpha a * alpha b).
  { apply (increases (fun t => Phi a * beta t - alpha a * alpha t) (fun t => Phi t * alpha a - Phi a * alpha t)); auto.
    - slope.
    - intros t T. pose proof (ratio_rises a t). lra. }
  pose proof (ratio_rises a b L). pose proof (alpha_falls a b L). pose proof (beta_order a b L).
  apply Rmult_lt_reg_r with (alpha a); [apply alpha_pos|].
  assert ((Phi a - Phi b) * alpha a < Phi a * (alpha a - alpha b)) by lra.
  assert (Phi a * (beta a - beta b) < alpha a * (alpha a - alpha b)) by lra. nra.
Qed.

Theorem double_chord : Rules.double_chord.
Proof.
  intros a u v U V.
  destruct (mean_value (fun t => beta (t + v) - beta t) (fun t => alpha t - alpha (t + v)) a (a + u))
    as (c & I & E); [lra|slope|].
  pose proof (alpha_chord c (c + v) ltac:(lra)). pose proof (Phi_falls a c ltac:(lra)).
  pose proof (Phi_falls (c + v) (a + u + v) ltac:(lra)).
  assert (v * Phi (a + u + v) < alpha c - alpha (c + v) < v * Phi a) by (split; nra). split; nra.
Qed.
