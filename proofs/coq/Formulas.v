(* What the Appendix's formulas are: integrals, smooth at their joins, with a limit at no variance. *)

From Fillrate Require Export Properties.

Theorem table_1 : Statements.table_1.
Proof. repeat constructor; lra. Qed.

Theorem joins : Statements.joins.
Proof.
  intros s x y V. warehouse V.
  assert (P : ex_derive (p Printed s) x).
  { eapply ex_derive_ext; [intro; symmetry; now apply p_eq|]. unfold unmet. auto_derive.
    repeat split; eexists; now apply short_slope. }
  repeat apply conj.
  - eexists. now apply delay_slope.
  - eapply ex_derive_ext; [intro; symmetry; now apply is_derive_unique, delay_slope|]. now auto_derive.
  - apply ex_derive_ext with (fun t => p Printed s t * Q_w s / sigma_w s); [|now auto_derive].
    intro. unfold p. in_R. field. lra.
  - eexists. now apply by_retailer.
  - destruct (by_warehouse Printed s x y V) as (k & _ & D). eexists. exact D.
Qed.

Lemma integral_of (f g : R -> R) a b : (forall t, is_derive g t (- f t)) -> (forall t, continuous f t) ->
  is_RInt f a b (g a - g b).
Proof.
  intros D C. replace (g a - g b) with (- g b - - g a) by ring.
  apply (is_RInt_derive (fun t => - g t) f); auto. intros t _. specialize (D t). differentiate. ring.
Qed.

Lemma to_infinity (f g : R -> R) x : (forall t, is_derive g t (- f t)) -> (forall t, ex_derive f t) ->
  (forall t, 1 < t -> 0 < g t /\ t * g t < 1) -> is_lim (fun b => RInt f x b) p_infty (g x).
Proof.
  intros D C Small. apply is_lim_spec. intros [e E]. simpl. exists (1 + 1 / e). intros b B.
  destruct (quotient 1 e) as (k & K & Q); [lra|]. rewrite Q in B. destruct (Small b); [nra|].
  rewrite (is_RInt_unique f x b (g x - g b)); [assert (k * g b < 1) by nra; apply Rabs_def1; nra|].
  apply integral_of; auto. intro. now apply (ex_derive_continuous f).
Qed.

Lemma beyond_continuous m v t : continuous (beyond m v) t.
Proof.
  apply (continuous_comp (counted m) (fun c => Phi ((c - v) / sqrt v))).
  - destruct m; [|apply continuous_id].
    apply continuous_ext with (fun y => (y + Rabs y) * / 2).
    + intro. simpl. unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra.
    + apply (continuous_mult (fun y => y + Rabs y)); [|apply continuous_const].
      apply (continuous_plus (fun y : R => y) Rabs); [apply continuous_id|apply continuous_Rabs].
  - apply (ex_derive_continuous (fun c => Phi ((c - v) / sqrt v))). now auto_derive.
Qed.

Lemma unmet_integral m v Q r : 0 < v -> 0 < Q -> is_RInt (beyond m v) r (r + Q) (Q * unmet m v Q r).
Proof.
  intros. replace (Q * _) with (short m v r - short m v (r + Q)) by (unfold unmet; field; lra).
  apply integral_of; auto using short_slope, beyond_continuous.
Qed.

Theorem integrals : Statements.integrals.
Proof.
  intros m s x y V. warehouse V. pose proof (mu_pos m s x V). cbv zeta. unfold r_w.
  assert (Small : forall t, 1 < t -> t * Phi t < 1 /\ t * alpha t < 1 /\ t * beta t < 1).
  { intros t T. destruct (mills t) as (? & ? & ? & ?); [lra|]. pose proof (Phi_range t).
    pose proof (alpha_pos t). assert (0 < t * alpha t) by nra. rewrite beta_eq. repeat split; nra. }
  refine (conj _ (conj _ (conj _ (conj _ (conj _ _))))).
  1-3: apply to_infinity; intros t; auto using Phi_slope, alpha_slope, beta_slope; try now auto_derive.
  1-3: intro T; specialize (Small t T); pose proof (Phi_range t); pose proof (alpha_pos t); pose proof (beta_pos t); lra.
  - rewrite F_eq by auto. replace (1 - (1 - _)) with (unmet m (mu_R m s x) (Q_R s) (r_R s y)) by ring.
    apply unmet_integral; lra.
  - rewrite T_eq by auto. set (change := loss2 _ _ _ _ - _).
    replace (N s * lam s * Q_w s * _) with change by (field; lra).
    apply integral_of; intro t; [now apply loss2_slope|].
    apply (ex_derive_continuous (short m (mu_w s))). eexists. now apply short_slope.
  - replace (sigma_w s * _) with (Q_w s * p m s x) by (unfold p; field; lra).
    rewrite p_eq by auto. now apply unmet_integral.
Qed.

(* f is within a multiple of sd of its limit. *)
Definition near (f : R -> R) l := exists C, forall sd, 0 < sd < 1 -> Rabs (f sd - l) <= C * sd.

Lemma near_limit f l : near f l -> filterlim f (at_right 0) (locally l).
Proof.
  intros [C H]. apply filterlim_locally. intros [e E]. pose proof (Rabs_pos C). pose proof (Rle_abs C).
  destruct (quotient e (Rabs C + 1)) as (k & K & _); [lra|].
  exists (mkposreal _ (Rmin_pos 1 k Rlt_0_1 ltac:(nra))). intros sd B P.
  change (Rabs (sd - 0) < Rmin 1 k) in B. apply Rabs_def2 in B. pose proof (Rmin_l 1 k). pose proof (Rmin_r 1 k).
  change (Rabs (f sd - l) < e). specialize (H sd ltac:(lra)). nra.
Qed.

Lemma near_sum f g h' a b c k l l' : near f k -> near g l ->
  (forall sd, 0 < sd -> h' sd = a * f sd + b * g sd + c) -> l' = a * k + b * l + c -> near h' l'.
Proof.
  intros [C F] [D G] E ->. exists (Rabs a * C + Rabs b * D). intros sd I. rewrite E by lra.
  replace (_ - _) with (a * (f sd - k) + b * (g sd - l)) by ring.
  eapply Rle_trans; [apply Rabs_triang|]. rewrite !Rabs_mult.
  specialize (F sd I). specialize (G sd I). pose proof (Rabs_pos a). pose proof (Rabs_pos b). nra.
Qed.

Lemma near_losses u : near (fun sd => sd * alpha (u / sd)) (Rmax (- u) 0)
  /\ near (fun sd => sd ^ 2 * beta (u / sd)) (Rmax (- u) 0 ^ 2 / 2).
Proof.
  assert (B : forall z, 0 <= z -> 0 < alpha z < 1 / 2 /\ 0 < beta z < 1 / 2).
  { intros z Z. pose proof (mills z Z). pose proof (alpha_pos z). pose proof (beta_pos z).
    pose proof (beta_eq z). pose proof (Phi_range z). repeat split; nra. }
  split; exists 1; intros sd I; (destruct (quotient u sd) as (z & -> & ->); [lra|]); apply Rabs_le;
    unfold Rmax; destruct Rle_dec.
  1, 3: destruct (B z ltac:(nra)); assert (0 < sd ^ 2 < sd) by (split; nra); split; nra.
  all: destruct (B (- z) ltac:(nra)) as [A C]; rewrite alpha_opp in A; rewrite beta_opp in C;
    assert (0 < sd ^ 2 < sd) by (split; nra); split; nra.
Qed.

Lemma near_clip m v y : 0 < v -> near (fun sd => (counted m y - y) * Phi (zed m v sd y)) (counted m y - y).
Proof.
  intro P. exists ((counted m y - y) / v). intros sd I. unfold zed. apply Rabs_le.
  assert (counted m y = y \/ counted m y = 0 /\ y <= 0) as [-> |[-> Y]]
    by (destruct m; simpl; unfold Rmax; try destruct Rle_dec; lra); [lra|].
  destruct (quotient v sd) as (z & Z & _); [lra|]. destruct (quotient (0 - y) v) as (k & K & ->); [lra|].
  replace ((0 - v) / sd) with (- z) by (rewrite Z; field; lra). rewrite Phi_opp, K.
  destruct (mills z ltac:(nra)) as (? & _ & _ & ?). pose proof (Phi_range z).
  assert (0 <= k) by nra. assert (0 < v * Phi z < sd) by (split; nra). split; nra.
Qed.

Lemma near_stage m v x : 0 < v -> near (fun sd => loss1 m v sd (x + v)) (Rmax (- x) 0)
  /\ near (fun sd => loss2 m v sd (x + v)) (Rmax (- x) 0 ^ 2 / 2).
Proof.
  intro P. pose proof (near_clip m v (x + v) P) as Clip. set (c := counted m (x + v)) in *.
  destruct (near_losses (c - v)) as [A B]. set (g := c - (x + v)) in *.
  assert (Cases : c = x + v \/ c = 0 /\ x + v <= 0)
    by (unfold c; destruct m; simpl; unfold Rmax; try destruct Rle_dec; lra).
  split.
  - apply (near_sum _ _ _ 1 1 0 _ _ _ A Clip); [intros; unfold loss1, zed, g, c; ring|].
    unfold g, Rmax. repeat destruct Rle_dec; lra.
  - pose proof (near_sum _ _ _ 1 g 0 _ _ _ B A (fun _ _ => eq_refl) eq_refl) as Both.
    apply (near_sum _ _ _ 1 (g / 2) 0 _ _ _ Both Clip); [intros; unfold loss2, zed, g, c; field|].
    unfold g, Rmax. destruct Cases as [-> |[-> ?]]; repeat destruct Rle_dec; nra.
Qed.

Theorem deterministic : Statements.deterministic.
Proof.
  intros m s x v V P. positive V. cbv zeta.
  assert (Shift : forall Q, x + v + Q = x + Q + v) by (intro; ring).
  assert (Flip : forall Q, - x - Q = - (x + Q)) by (intro; ring).
  destruct (near_stage m v x P) as [L1 L2]. destruct (near_stage m v (x + Q_w s) P) as [W1 W2].
  destruct (near_stage m v (x + Q_R s) P) as [R1 _].
  assert (Floor : sure_backorders (Q_w s) (- Q_w s) = Q_w s / 2).
  { unfold sure_backorders. rewrite Rmax_left, Rmax_right by lra. field. lra. }
  refine (conj _ (conj _ (conj _ (conj _ (conj _ Floor))))); try apply near_limit.
  - apply (near_sum _ _ _ (1 / Q_w s) (-1 / Q_w s) 0 _ _ _ L2 W2); intros;
      [rewrite A3_eq, Shift by auto|unfold sure_backorders; rewrite Flip]; field; lra.
  - apply (near_sum _ _ _ (-1 / Q_w s) (1 / Q_w s) 1 _ _ _ L1 W1); intros;
      [rewrite A5_eq, Shift by auto|unfold sure_fill_rate; rewrite Flip]; field; lra.
  - apply (near_sum _ _ _ (-1 / Q_R s) (1 / Q_R s) 1 _ _ _ L1 R1); intros;
      [rewrite A1_eq, Shift by auto|unfold sure_fill_rate; rewrite Flip]; field; lra.
  - intro S. rewrite Floor.
    assert (Waste : - x - Q_w s / 2 <= sure_backorders (Q_w s) x).
    { apply Rle_div_r; [lra|]. unfold Rmax. pose proof (pow2_ge_0 (x + Q_w s)). repeat destruct Rle_dec; nra. }
    split.
    + assert (L : (S - x - sure_backorders (Q_w s) x) / N s <= (S - - Q_w s - Q_w s / 2) / N s).
      { apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat|lra]. }
      apply Rplus_le_compat_l, Ropp_le_contravar, Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat|].
      unfold Rmax. repeat destruct Rle_dec; lra.
    + intro X. f_equal. unfold sure_backorders. rewrite !Rmax_left by lra. field. lra.
  - unfold sure_fill_rate. rewrite Rmax_left, Rmax_right by lra. field. lra.
Qed.
