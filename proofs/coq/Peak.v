(* In the untruncated model a stationary point is the one best policy on its budget line.

   There the curvature has a warehouse part, which is negative, and a retailer part, which may be
   positive. Log-concavity bounds the first and skewness the second, and the first wins. *)

From Fillrate Require Export Line.

Definition rho s x := mass (x / sigma_w s) ((x + Q_w s) / sigma_w s) / Q_w s.

Lemma p_plain s x : valid s ->
  p Untruncated s x = sigma_w s * (alpha (x / sigma_w s) - alpha ((x + Q_w s) / sigma_w s)) / Q_w s.
Proof.
  intro V. warehouse V. rewrite p_eq, unmet_first by easy. fold (sigma_w s). same_arguments. reflexivity.
Qed.

Lemma p_slope s (x : R) : valid s -> is_derive (p Untruncated s) x (- rho s x).
Proof. intro V. warehouse V. eapply derive_same; [intro; now apply p_plain|]. unfold rho. slope; lra. Qed.

Lemma warehouse_part s x : valid s ->
  (1 - p Untruncated s x) * p Untruncated s x ^ 2 < 2 * rho s x * backorders Untruncated s x.
Proof.
  intro V. warehouse V. pose proof (fun t => p_range Untruncated s t V) as Range.
  pose proof (fun t => proj1 (backorders_pos Untruncated s t V)) as Back.
  set (P := p Untruncated s) in *. set (B := backorders Untruncated s) in *.
  assert (Order : forall t, t / sigma_w s < (t + Q_w s) / sigma_w s).
  { intro. apply Rmult_lt_compat_r; [now apply Rinv_0_lt_compat|lra]. }
  assert (Rho : forall t, 0 < rho s t) by (intro; apply Rdiv_lt_0_compat; auto using mass_pos).
  set (bend t := - moment (t / sigma_w s) ((t + Q_w s) / sigma_w s) / (sigma_w s * Q_w s)).
  assert (Concave : forall t, bend t * (1 - P t) < rho s t ^ 2).
  { intro t. unfold P, bend, rho. rewrite p_plain by auto.
    pose proof (log_concave (- ((t + Q_w s) / sigma_w s)) (- (t / sigma_w s))) as C.
    specialize (Order t). specialize (C ltac:(lra)).
    apply (Rmult_lt_compat_r (/ Q_w s ^ 2)) in C; [|apply Rinv_0_lt_compat; nra].
    unfold moment, mass in *. rewrite !phi_even, !Phi_opp, !alpha_opp in C.
    eapply Rle_lt_trans; [|eapply Rlt_le_trans; [exact C|]]; right; field; lra. }
  assert (H : 0 < 2 * rho s x * B x / (1 - P x) - P x ^ 2).
  { apply (falls_to_zero (fun t => 2 * rho s t * B t / (1 - P t) - P t ^ 2)
      (fun t => - (2 * (B t * (rho s t ^ 2 - bend t * (1 - P t)) + rho s t * P t ^ 2 * (1 - P t)) / (1 - P t) ^ 2))
      (sigma_w s)); intro t; specialize (Range t); specialize (Back t); specialize (Rho t).
    - assert (is_derive (rho s) t (bend t)) by (unfold rho, bend; slope; lra).
      assert (is_derive B t (- P t)).
      { pose proof (delay_slope Untruncated s t V). unfold B, P, backorders. differentiate. field. lra. }
      pose proof (p_slope s t V : is_derive P t _). differentiate. field. lra.
    - specialize (Concave t). apply Ropp_lt_gt_0_contravar, Rdiv_lt_0_compat; [|nra].
      assert (0 < rho s t * P t ^ 2 * (1 - P t)) by (factors; nra). nra.
    - intro T. pose proof (p_far Untruncated s t V ltac:(lra) : P t * t < _).
      assert (0 < 2 * rho s t * B t / (1 - P t)) by (apply Rdiv_lt_0_compat; nra).
      assert (0 < P t * t) by nra. nra. }
  specialize (Range x). rewrite Rmult_comm. apply Rlt_div_r; lra.
Qed.

Lemma curvature s S x : valid s -> tilt Untruncated s S x = 0 ->
  exists d, is_derive (tilt Untruncated s S) x d /\ d < 0.
Proof.
  intros V Z. positive V. pose proof (p_range Untruncated s x V) as Range.
  destruct (stationary_window Untruncated s S x V ltac:(easy) Z)
    as (sd & a & b & c & Sd & Root & Sq & L & C & Ea & Eb & EU & M).
  pose proof (U_eq Untruncated s x V) as [Odds _]. pose proof (warehouse_part s x V) as Wins.
  pose proof (mu_eq Untruncated s x) as Mean. pose proof (mu_slope Untruncated s x V) as DM.
  pose proof (p_slope s x V) as DP. pose proof (mass_pos a b L) as Mass.
  set (P := p Untruncated s) in *. set (mu := mu_R Untruncated s) in *.
  set (dev t := sqrt (mu t)). set (z y t := (reorder s S t + y - mu t) / dev t).
  assert (DD : is_derive dev x (- P x / (2 * sd * N s))).
  { unfold dev. differentiate; [nra|]. rewrite <- Root. field. lra. }
  assert (Dev : dev x = sd) by now rewrite Root.
  assert (DZ : forall y, is_derive (z y) x ((- (1 - P x) / sd + z y x * P x / (2 * sd * sd)) / N s)).
  { intro y. unfold z, reorder, r_R. clearbody dev. differentiate. rewrite Dev. field. lra. }
  assert (Za : z 0 x = a) by (unfold z; rewrite Dev, Ea; field; lra).
  assert (Zb : z (Q_R s) x = b) by (unfold z; rewrite Dev, Eb; field; lra).
  set (W := phi a * (c - a) ^ 2 - phi b * (b - c) ^ 2).
  exists ((mass a b * (P x ^ 2 * (1 - P x) - 2 * rho s x * (N s * mu x)) - P x ^ 3 * W / (2 * sd))
          / (2 * sd * sd * P x * N s * N s * Q_R s)). split.
  - apply derive_same with (fun t =>
      (P t * moment (z 0 t) (z (Q_R s) t) / (2 * dev t) - (1 - P t) * mass (z 0 t) (z (Q_R s) t)) / (N s * Q_R s)).
    { intro t. unfold tilt, drain, gain, by_mean, beyond, zed, moment, mass, z, dev, P, mu. simpl counted.
      rewrite Rplus_0_r. field. pose proof (mu_pos Untruncated s t V).
      pose proof (sqrt_lt_R0 (mu_R Untruncated s t)). lra. }
    pose proof (DZ 0). pose proof (DZ (Q_R s)). clearbody z dev. unfold moment, mass. differentiate.
    rewrite Za, Zb, Dev, Sq. unfold W.
    assert (EP : P x = 2 * sd / (2 * sd + c)).
    { apply Rmult_eq_reg_r with (sd * (2 * sd + c)); [|nra]. rewrite EU, Sq in Odds. field_simplify; lra. }
    replace (phi a) with (phi b + c * (Phi a - Phi b)) by (unfold moment, mass in M; lra).
    rewrite EP. field. repeat split; lra.
  - apply quotient_sign; [factors; lra|].
    assert (0 <= W) by (pose proof (skew a b c L C M); unfold W; lra).
    assert (0 <= P x ^ 3 * W / (2 * sd)) by (apply Rle_div_r; [lra|]; pose proof (pow_lt (P x) 3); nra).
    pose proof (backorders_pos Untruncated s x V) as [B _].
    assert (0 < (1 - P x) * P x ^ 2) by (apply Rmult_lt_0_compat; nra). assert (0 < rho s x) by nra.
    assert (0 < N s * (L_R s * lam s)) by (factors; auto).
    assert (P x ^ 2 * (1 - P x) - 2 * rho s x * (N s * mu x) < 0) by nra. nra.
Qed.

Lemma tilt_peak s S x y : valid s -> tilt Untruncated s S x = 0 -> y <> x ->
  along Untruncated s S y < along Untruncated s S x.
Proof. intro V. apply only_peak; intro t; [now apply along_slope|now apply curvature]. Qed.

Theorem one_peak : Statements.one_peak.
Proof. intros s S x y V St. now apply tilt_peak, stationary_tilt. Qed.

Theorem one_budget : Statements.one_budget.
Proof.
  intros m s S S' x V In O O' St St'. positive V. apply optimum_tilt in O, O'; auto.
  destruct (stationary_window m s S x V St O) as (sd & a & b & c & Sd & Root & _ & L & _ & A & B & E & M).
  destruct (stationary_window m s S' x V St' O') as (sd' & a' & b' & c' & _ & Root' & _ & L' & _ & A' & B' & E' & M').
  rewrite <- Root in Root'. subst sd'. assert (c' = c) by nra. assert (b' - a' = b - a) by nra.
  pose proof (mass_pos a b L). pose proof (mass_pos a' b' L').
  pose proof (mean_rises (b - a) a a') as Up. pose proof (mean_rises (b - a) a' a) as Down.
  replace (a + (b - a)) with b in * by ring. replace (a' + (b - a)) with b' in * by lra.
  replace (moment a b / _) with c in * by (rewrite M; field; lra).
  replace (moment a' b' / _) with c' in * by (rewrite M'; field; lra).
  assert (a = a') by lra. pose proof (share_eq s S x V). pose proof (share_eq s S' x V).
  replace (reorder s S' x) with (reorder s S x) in * by (subst a'; lra). lra.
Qed.

(* Every S_w is optimal for some budget: the window's mean passes U as the window moves up. *)
Lemma some_budget s x : valid s -> exists S, optimum Untruncated s S x.
Proof.
  intro V. positive V. pose proof (mu_pos Untruncated s x V).
  destruct (deviation (mu_R Untruncated s x)) as (sd & Sd & Root & _); [lra|].
  destruct (quotient (U Untruncated s x - mu_R Untruncated s x) sd) as (c & C & _); [lra|].
  destruct (quotient (Q_R s) sd) as (w & W & _); [lra|]. assert (0 < w) by nra.
  destruct (IVT (fun a => moment a (a + w) - c * mass a (a + w)) (c - w) c) as (a & _ & Z); [|lra| | |].
  - intro t. apply derivable_continuous_pt, ex_derive_Reals_0. unfold moment, mass. now auto_derive.
  - pose proof (mean_inside (c - w) (c - w + w)). lra.
  - pose proof (mean_inside c (c + w)). lra.
  - set (S := x + N s * (mu_R Untruncated s x + sd * a - L_R s * lam s)). exists S.
    assert (reorder s S x = mu_R Untruncated s x + sd * a) by (unfold reorder, r_R, S; field; lra).
    destruct (first_window Untruncated s S x V ltac:(easy)) as (sd' & a' & b & k & _ & Root' & _ & _ & _ & A & B & T).
    rewrite Root in Root'. subst sd'. replace a' with a in * by nra. replace b with (a + w) in * by nra.
    split; [easy|]. intros y _. destruct (Req_dec y x) as [-> |Y]; [lra|]. left. apply tilt_peak; auto.
    rewrite T, C. replace (moment a (a + w)) with (c * mass a (a + w)) by lra. ring.
Qed.
