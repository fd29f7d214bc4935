(* The normal density, its tail and its loss functions: slopes, signs and chords. *)

From Fillrate Require Export Analysis Definitions.

Definition root := sqrt (2 * PI).

Lemma root_facts : 2 < root /\ root * root = 2 * PI.
Proof.
  pose proof PI2_3_2. assert (root * root = 2 * PI) by (apply sqrt_sqrt; lra).
  pose proof (sqrt_pos (2 * PI)). fold root in H1. split; nra.
Qed.

Lemma phi_eq x : phi x = exp (- x ^ 2 / 2) / root.
Proof.
  unfold phi, root. pose proof PI_RGT_0. rewrite sqrt_mult by lra.
  pose proof (sqrt_lt_R0 PI H). pose proof Rlt_sqrt2_0.
  replace (2 * sqrt PI) with (sqrt 2 * sqrt 2 * sqrt PI) by (rewrite sqrt_sqrt; lra). field. lra.
Qed.

Lemma phi_pos x : 0 < phi x.
Proof. rewrite phi_eq. pose proof root_facts. apply Rdiv_lt_0_compat; [apply exp_pos|lra]. Qed.

Lemma phi_ratio a b : phi a = phi b * exp ((b ^ 2 - a ^ 2) / 2).
Proof.
  rewrite !phi_eq. replace (- a ^ 2 / 2) with (- b ^ 2 / 2 + (b ^ 2 - a ^ 2) / 2) by field.
  rewrite exp_plus. pose proof root_facts. field. lra.
Qed.

Lemma phi_tangent a b : phi b * (1 + (b ^ 2 - a ^ 2) / 2) <= phi a.
Proof. rewrite (phi_ratio a b). apply Rmult_le_compat_l; [left; apply phi_pos|apply exp_ineq1_le]. Qed.

Lemma phi_falls a b : a ^ 2 < b ^ 2 -> phi b < phi a.
Proof. pose proof (phi_tangent a b). pose proof (phi_pos b). nra. Qed.

Lemma phi_even x : phi (- x) = phi x.
Proof. rewrite !phi_eq. do 2 f_equal. field. Qed.

Lemma phi_small x : phi x * (2 + x ^ 2) < 1.
Proof.
  pose proof (phi_tangent 0 x). rewrite (phi_eq 0) in H. replace (- 0 ^ 2 / 2) with 0 in H by field.
  rewrite exp_0 in H. pose proof root_facts. assert (1 / root < 1 / 2) by (apply Rlt_div_l; lra). nra.
Qed.

Lemma phi_slope (x : R) : is_derive phi x (- x * phi x).
Proof.
  eapply derive_same; [apply phi_eq|]. rewrite phi_eq. pose proof root_facts. auto_derive; auto.
  replace (- (x * (x * 1)) * / 2) with (- x ^ 2 / 2) by field. field. lra.
Qed.

Global Instance phi_diff : UnaryDiff phi := {| UnaryDiff_H := phi_slope |}.

Lemma Phi_slope (x : R) : is_derive Phi x (- phi x).
Proof.
  assert (C : forall t, continuous phi t) by (intro; apply (ex_derive_continuous phi); eexists; apply phi_slope).
  unfold Phi. auto_derive; [|ring]. repeat split.
  - now apply (ex_RInt_continuous phi).
  - apply filter_forall. intro. eapply derive_continuous, phi_slope.
Qed.

Global Instance Phi_diff : UnaryDiff Phi := {| UnaryDiff_H := Phi_slope |}.

Lemma alpha_eq x : alpha x = phi x - x * Phi x.
Proof. unfold alpha. ring. Qed.

Lemma beta_eq x : beta x = (Phi x - x * alpha x) / 2.
Proof. unfold beta, alpha. field. Qed.

Lemma alpha_slope (x : R) : is_derive alpha x (- Phi x).
Proof. unfold alpha. auto_derive; auto. ring. Qed.

Lemma beta_slope (x : R) : is_derive beta x (- alpha x).
Proof. unfold beta, alpha. auto_derive; auto. field. Qed.

Global Instance alpha_diff : UnaryDiff alpha := {| UnaryDiff_H := alpha_slope |}.
Global Instance beta_diff : UnaryDiff beta := {| UnaryDiff_H := beta_slope |}.

Lemma constant (f : R -> R) : (forall t, is_derive f t 0) -> forall x, f x = f 0.
Proof.
  intros D x. destruct (Rtotal_order x 0) as [L|[->|L]]; auto;
    destruct (mean_value f (fun _ => 0) _ _ L) as (c & _ & E); auto; lra.
Qed.

Lemma Phi_0 : Phi 0 = 1 / 2.
Proof. unfold Phi. rewrite RInt_point. unfold zero. simpl. ring. Qed.

Lemma Phi_opp x : Phi (- x) = 1 - Phi x.
Proof.
  enough (Phi (- x) + Phi x = Phi (- 0) + Phi 0) by (rewrite Ropp_0, Phi_0 in H; lra).
  apply (constant (fun t => Phi (- t) + Phi t)). intro t. auto_derive; auto. rewrite phi_even. ring.
Qed.

Lemma alpha_opp x : alpha (- x) = x + alpha x.
Proof. rewrite !alpha_eq, Phi_opp, phi_even. ring. Qed.

Lemma beta_opp x : beta (- x) = (1 + x ^ 2) / 2 - beta x.
Proof. rewrite !beta_eq, alpha_opp, Phi_opp. field. Qed.

(* The Gaussian integral, as Craig's formula: Phi x (1 - Phi x) is the integral of this from 0 to 1.
   The two have the same derivative, and at 0 both are 1/4. *)
Definition craig x t := 2 * phi x * phi (x * t) / (1 + t ^ 2).

Lemma craig_integrable x : ex_RInt (craig x) 0 1.
Proof.
  apply (ex_RInt_continuous (craig x)). intros t _. apply (ex_derive_continuous (craig x)).
  unfold craig. auto_derive. nra.
Qed.

Lemma craig_slope (x : R) : is_derive (fun x => RInt (craig x) 0 1) x (2 * phi x * (Phi x - 1 / 2)).
Proof.
  set (d x t := -2 * x * phi x * phi (x * t)).
  assert (D : forall u t, is_derive (fun u => craig u t) u (d u t)).
  { intros. unfold craig, d. auto_derive; auto. field. nra. }
  assert (E : forall u t, d u t = Derive (fun u => craig u t) u) by (intros; symmetry; apply is_derive_unique, D).
  eapply derive_to; [apply is_derive_RInt_param|].
  - apply filter_forall. intros. eexists. apply D.
  - intros t _. apply (continuity_2d_pt_ext d); [apply E|].
    assert (C : forall z, continuity_pt phi z) by (intro; eapply derive_continuous, phi_slope).
    repeat first [ apply continuity_2d_pt_const | apply continuity_2d_pt_id1 | apply continuity_2d_pt_id2
                 | apply (continuity_1d_2d_pt_comp phi); [apply C|] | apply continuity_2d_pt_mult ].
  - apply filter_forall, craig_integrable.
  - rewrite <- (RInt_ext (d x)) by (intros; apply E). apply is_RInt_unique.
    replace (2 * phi x * _) with (2 * phi x * Phi (x * 1) - 2 * phi x * Phi (x * 0))
      by (rewrite Rmult_0_r, Rmult_1_r, Phi_0; ring).
    apply (is_RInt_derive (fun t => 2 * phi x * Phi (x * t)) (d x)); intros t _; unfold d.
    + auto_derive; auto. ring.
    + apply (ex_derive_continuous (d x)). unfold d. now auto_derive.
Qed.

Lemma craig_formula x : Phi x * (1 - Phi x) = RInt (craig x) 0 1.
Proof.
  assert (Start : RInt (craig 0) 0 1 = 1 / 4).
  { apply is_RInt_unique. pose proof PI_RGT_0. pose proof root_facts as [R1 R2].
    replace (1 / 4) with (atan 1 / PI - atan 0 / PI) by (rewrite atan_1, atan_0; field; lra).
    apply (is_RInt_derive (fun t => atan t / PI) (craig 0)); intros t _.
    - auto_derive; auto. unfold craig. rewrite Rmult_0_l, phi_eq.
      replace (- 0 ^ 2 / 2) with 0 by field. rewrite exp_0. replace PI with (root * root / 2) by lra.
      field. split; nra.
    - apply (ex_derive_continuous (craig 0)). unfold craig. auto_derive. nra. }
  set (f x := Phi x * (1 - Phi x) - RInt (craig x) 0 1).
  enough (f x = f 0) by (unfold f in H; rewrite Start, Phi_0 in H; lra).
  apply constant. intro t. eapply derive_to.
  - apply (is_derive_minus (fun x => Phi x * (1 - Phi x))); [auto_derive; auto|apply craig_slope].
  - unfold minus, plus, opp. simpl. field.
Qed.

Lemma tails_product x : 0 <= Phi x * (1 - Phi x) <= phi x.
Proof.
  rewrite craig_formula. pose proof (phi_pos x).
  assert (B : forall t, 0 <= craig x t <= phi x).
  { intro t. unfold craig. pose proof (phi_pos (x * t)). pose proof (phi_small (x * t)).
    assert (phi (x * t) < 1 / 2) by (pose proof (pow2_ge_0 (x * t)); nra).
    split; [apply Rle_div_r|apply Rle_div_l]; nra. }
  split.
  - apply RInt_ge_0; [lra|apply craig_integrable|intros; apply B].
  - replace (phi x) with (RInt (fun _ => phi x) 0 1) by (rewrite RInt_const; cbn; ring).
    apply RInt_le; [lra|apply craig_integrable|apply ex_RInt_const|intros; apply B].
Qed.

Lemma Phi_falls a b : a < b -> Phi b < Phi a.
Proof.
  intro L. destruct (mean_value Phi (fun t => - phi t) a b L) as (c & _ & E); [intros; apply Phi_slope|].
  pose proof (phi_pos c). nra.
Qed.

Lemma Phi_range x : 0 < Phi x < 1.
Proof.
  pose proof (tails_product (x + 1)). pose proof (tails_product (x - 1)).
  pose proof (Phi_falls x (x + 1)). pose proof (Phi_falls (x - 1) x). split; nra.
Qed.

Lemma alpha_pos x : 0 < alpha x.
Proof.
  apply (falls_to_zero alpha (fun t => - Phi t) 2); [apply alpha_slope|intro t; pose proof (Phi_range t); lra|].
  intros t T. rewrite alpha_eq. pose proof (tails_product t). pose proof (Phi_range t).
  pose proof (Phi_falls 0 t ltac:(lra)). rewrite Phi_0 in H1. pose proof (phi_small t).
  assert (Phi t <= 2 * phi t) by nra. assert (t ^ 2 * Phi t <= t ^ 2 * (2 * phi t)) by nra. nra.
Qed.

Lemma beta_pos x : 0 < beta x.
Proof.
  apply (falls_to_zero beta (fun t => - alpha t) 1); [apply beta_slope|intro t; pose proof (alpha_pos t); lra|].
  intros t T. rewrite beta_eq, alpha_eq. pose proof (Phi_range t). pose proof (phi_small t).
  pose proof (phi_pos t). assert (0 < t * Phi t) by nra. assert (0 <= t ^ 2 * (t * Phi t)) by nra. nra.
Qed.

Lemma mills x : 0 <= x -> x * Phi x < phi x /\ x * alpha x < Phi x /\ alpha x < 1 / 2 /\ phi x < 1 / 2.
Proof.
  intro X. pose proof (alpha_pos x). pose proof (beta_pos x). rewrite beta_eq in H0.
  pose proof (alpha_eq x). pose proof (Phi_range x). pose proof (phi_small x). pose proof (phi_pos x).
  repeat split; nra.
Qed.

Lemma phi_lt_half x : phi x < 1 / 2.
Proof. pose proof (phi_small x). pose proof (phi_pos x). nra. Qed.

(* The mean of a falling function lies between its values at the ends. *)
Lemma chord (f g : R -> R) a b : a < b -> (forall t, is_derive f t (- g t)) ->
  (forall u v, u < v -> g v < g u) -> (b - a) * g b < f a - f b < (b - a) * g a.
Proof.
  intros L D F. destruct (mean_value f (fun t => - g t) a b L) as (c & [I J] & E); auto.
  apply F in I, J. split; nra.
Qed.

Lemma alpha_chord a b : a < b -> (b - a) * Phi b < alpha a - alpha b < (b - a) * Phi a.
Proof. intro. apply chord; auto using alpha_slope, Phi_falls. Qed.

Lemma alpha_falls a b : a < b -> alpha b < alpha a.
Proof. intro L. pose proof (alpha_chord a b L). pose proof (Phi_range b). nra. Qed.

Lemma beta_chord a b : a < b -> (b - a) * alpha b < beta a - beta b < (b - a) * alpha a.
Proof. intro. apply chord; auto using beta_slope, alpha_falls. Qed.
