(* Properties 1 to 3, and what else the paper says of the policy line and of F_R's slopes. *)

From Fillrate Require Export Peak Budget.

Lemma optimum_in_band m s S x : valid s -> optimum m s S x -> interior m s x ->
  stocked m s S x \/ above_critical s S -> reorder s S x < U m s x < reorder s S x + Q_R s.
Proof.
  intros V O In H. pose proof (optimum_tilt m s S x V O In) as Z.
  destruct m; [destruct (Rle_dec 0 (reorder s S x)) as [St|Neg]|]; try now apply in_band.
  destruct H as [St|Above]; [now specialize (St eq_refl)|].
  apply in_band_clipped; auto; [lra|]. left. now apply optimum_above_half.
Qed.

Lemma between_bounds m s S x : valid s -> optimum m s S x -> interior m s x ->
  stocked m s S x \/ above_critical s S -> NS_R_L m s x < S - x < NS_R_U m s x.
Proof.
  intros V O In H. positive V. pose proof (optimum_in_band m s S x V O In H).
  destruct (band_eq m s x V) as [E ->]. rewrite E, (share_eq s S x V). split; nra.
Qed.

Theorem property_2 : Statements.property_2.
Proof. intros m s S x V O In H. apply between_bounds; auto. Qed.

Theorem property_2_above_critical : Statements.property_2_above_critical.
Proof. intros m s S x V O In H. apply between_bounds; auto. Qed.

Theorem property_1a : Statements.property_1a.
Proof.
  intros m s S x V O In St. positive V. pose proof (mu_pos m s x V). rewrite (share_eq s S x V).
  pose proof (in_band m s S x V St (optimum_tilt m s S x V O In)). nra.
Qed.

Theorem property_1a_above_critical : Statements.property_1a_above_critical.
Proof.
  intros m s S x V O Above. positive V. pose proof (mu_pos m s x V). rewrite (share_eq s S x V).
  enough (mu_R m s x < reorder s S x + Q_R s) by nra.
  pose proof (optimum_above_half m s S x V Above O) as Half. unfold along in Half.
  rewrite F_eq in Half by auto. apply (unmet_half m); unfold reorder; lra.
Qed.

Lemma grows_right m s : valid s -> forall level, exists far, forall S x,
  far < x -> optimum m s S x -> stocked m s S x \/ above_critical s S -> level < S - x.
Proof.
  intros V level. warehouse V. assert (Lead : 0 < L_R s * lam s) by nra.
  destruct (quotient (Rabs level + N s * Q_R s) (N s * (L_R s * lam s))) as (k & K & _); [nra|].
  pose proof (Rabs_pos level). pose proof (Rle_abs level).
  assert (0 < N s * (L_R s * lam s)) by nra. assert (0 < k) by nra.
  exists (sigma_w s * (k + 1)). intros S x X O Scope. assert (0 < x) by nra.
  destruct (optimum_in_band m s S x V O) as [_ Band]; auto; [intro; unfold floor; lra|].
  pose proof (p_far m s x V ltac:(lra)). pose proof (p_range m s x V). pose proof (mu_pos m s x V).
  pose proof (U_eq m s x V) as [Odds Up]. rewrite (share_eq s S x V).
  assert (Rare : p m s x * (k + 1) < 1) by (apply Rmult_lt_reg_l with (sigma_w s); nra).
  assert (k * mu_R m s x < U m s x - mu_R m s x) by (apply Rmult_lt_reg_l with (p m s x); nra).
  assert (k * (L_R s * lam s) - Q_R s < reorder s S x - L_R s * lam s) by nra. nra.
Qed.

Theorem property_1b_right : Statements.property_1b_right.
Proof. intros m s V level. destruct (grows_right m s V level) as (far & H). exists far. auto. Qed.

Theorem property_1b_left : Statements.property_1b_left.
Proof.
  intros m s V level. positive V. exists (floor s - 2 * level - N s * Q_R s). intros S x X On St.
  destruct (in_band m s S x V St (on_line_tilt m s S x V On)) as [_ Middle].
  pose proof (backorders_pos m s x V). pose proof (mu_eq m s x). rewrite (share_eq s S x V). nra.
Qed.

Theorem property_1b : Statements.property_1b.
Proof.
  intros s V level. destruct (grows_right Untruncated s V level) as (a & Right).
  destruct (property_1b_left Untruncated s V level) as (b & Left). exists (Rabs a + Rabs b).
  intros S x X O. assert (a < x \/ x < b) as [A|B] by (revert X; unfold Rabs; repeat destruct Rcase_abs; lra).
  - apply Right; auto. now left.
  - now apply Left.
Qed.

Theorem centered : Statements.centered.
Proof.
  intros m s S x V On St Short. pose proof (near_middle m s S x V St (on_line_tilt m s S x V On) Short).
  destruct (band_eq m s x V) as [E ->]. rewrite E, (share_eq s S x V). lra.
Qed.

Theorem property_3 : Statements.property_3.
Proof.
  intros m s S x V On X St Short excess. unfold excess. split.
  - pose proof (near_middle m s S x V (fun _ => St) (on_line_tilt m s S x V On) Short).
    pose proof (offset m s S x V). lra.
  - intros ->. apply third_branch; auto. lra.
Qed.

Lemma optimum_budget s S x : valid s -> optimum Untruncated s S x -> S_c s < S.
Proof.
  intros V O. apply optimum_tilt in O; try easy.
  pose proof (falls_left Untruncated s S x V ltac:(easy)). apply Rnot_le_lt. intro L.
  specialize (H L ltac:(easy)). lra.
Qed.

Theorem linear_region_fails : Statements.linear_region_fails.
Proof. intros s x V _. destruct (some_budget s x V) as (S & O). eauto using optimum_budget. Qed.

Theorem single_valued : Statements.single_valued.
Proof.
  intros s S V L. split.
  - destruct (property_4c Untruncated s S V L ltac:(easy)) as (x & O & _).
    exists x. split; auto. intros y [_ Best]. destruct (Req_dec y x) as [|Y]; auto.
    pose proof (tilt_peak s S x y V (optimum_tilt _ _ _ _ V O ltac:(easy)) Y). specialize (Best x ltac:(easy)). lra.
  - clear S L. intro x. destruct (some_budget s x V) as (S & O). exists S. split; auto.
    intros S' O'. now apply (Peak.one_budget Untruncated s S S' x).
Qed.

Lemma by_retailer m s x (y : R) : valid s -> is_derive (F_R m s x) y (gain m s x (r_R s y) / Q_R s).
Proof.
  intro V. positive V. eapply derive_to; [apply (F_chain m s (fun _ => x) (fun t => t) y 0 1 V); now auto_derive|].
  field. lra.
Qed.

Lemma by_warehouse m s (x : R) y : valid s -> exists k, 0 < k
  /\ is_derive (fun x => F_R m s x y) x (k * drain m s x (r_R s y)).
Proof.
  intro V. positive V. pose proof (p_range m s x V). exists (p m s x / (N s * Q_R s)).
  split; [apply Rdiv_lt_0_compat; nra|].
  eapply derive_to; [apply (F_chain m s (fun t => t) (fun _ => y) x 1 0 V); now auto_derive|]. field. lra.
Qed.

(* Both slopes in standard units, wherever some of the window is counted. *)
Lemma slopes m s x r : valid s -> (m = Printed -> 0 < r + Q_R s) -> let mu := mu_R m s x in
  exists sd a b, 0 < sd /\ mu = sd * sd /\ a < b /\ counted m r = mu + sd * a /\ r + Q_R s = mu + sd * b
    /\ gain m s x r = mass a b
    /\ 2 * sd * drain m s x r = 2 * sd * mass a b + moment a b + (counted m r - r) * phi a.
Proof.
  intros V Top mu. positive V. pose proof (mu_pos m s x V).
  destruct (deviation mu) as (sd & Sd & Root & Sq); [unfold mu; lra|].
  exists sd, ((counted m r - mu) / sd), ((r + Q_R s - mu) / sd).
  unfold gain, drain, by_mean, beyond, zed, mass, moment. fold mu.
  rewrite Root, (counted_plain m (r + Q_R s)) by (intro E; left; now apply Top).
  repeat split; auto; try (field; lra). apply Rmult_lt_compat_r; [now apply Rinv_0_lt_compat|].
  apply Rplus_lt_compat_r. destruct m; simpl; [apply Rmax_lub_lt; [|now apply Top]|]; lra.
Qed.

Lemma rises_in_stock m s x y : valid s -> (m = Printed -> - Q_R s < r_R s y) -> rises (F_R m s x) y.
Proof.
  intros V Top. positive V. eexists. split; [now apply by_retailer|].
  destruct (slopes m s x (r_R s y) V) as (sd & a & b & _ & _ & L & _ & _ & -> & _).
  - intro E. specialize (Top E). lra.
  - apply Rdiv_lt_0_compat; auto using mass_pos.
Qed.

Lemma drain_pos m s x r : valid s -> (m = Printed -> 0 < r + Q_R s) -> - mu_R m s x <= counted m r ->
  0 < drain m s x r.
Proof.
  intros V Top Low. destruct (slopes m s x r V Top) as (sd & a & b & Sd & Sq & L & A & _ & _ & D).
  pose proof (mass_pos a b L). pose proof (mean_inside a b L). pose proof (counted_above m r).
  pose proof (phi_pos a). assert (0 <= 2 * sd + a) by nra. assert (0 < 2 * sd * drain m s x r) by nra. nra.
Qed.

Lemma rises_in_warehouse_stock s x y : valid s -> rises (fun x => F_R Printed s x y) x.
Proof.
  intro V. positive V. pose proof (mu_pos Printed s x V).
  destruct (by_warehouse Printed s x y V) as (k & K & D). eexists. split; [exact D|].
  apply Rmult_lt_0_compat; auto. destruct (Rlt_dec 0 (r_R s y + Q_R s)).
  - apply drain_pos; auto. pose proof (Rmax_r (r_R s y) 0). simpl. lra.
  - unfold drain, by_mean, beyond, zed. simpl counted. rewrite !Rmax_right by lra.
    destruct (deviation (mu_R Printed s x)) as (sd & Sd & -> & _); [lra|].
    set (z := (0 - _) / sd). pose proof (phi_pos z).
    replace (_ - _) with (Q_R s * phi z / (2 * sd)) by (field; lra). apply Rdiv_lt_0_compat; nra.
Qed.

Theorem monotone_printed : Statements.monotone_printed.
Proof. intros s x y V Top. split; [now apply rises_in_warehouse_stock|now apply rises_in_stock]. Qed.

Theorem monotone_untruncated : Statements.monotone_untruncated.
Proof.
  intros s x y V Low. split; [|now apply rises_in_stock].
  destruct (by_warehouse Untruncated s x y V) as (k & K & D). eexists. split; [exact D|].
  apply Rmult_lt_0_compat; auto. now apply drain_pos.
Qed.

Theorem binding : Statements.binding.
Proof.
  intros m s S x y V Spare. positive V. unfold budget in *. destruct m.
  - destruct (rises_in_warehouse_stock s x y V) as (d & D & P).
    destruct (higher_nearby _ _ _ (S - (N s * y + x)) D) as (x' & ? & ? & ?); try lra.
    exists x', y. repeat split; auto; nra.
  - destruct (rises_in_stock Untruncated s x y V ltac:(easy)) as (d & D & P).
    destruct (quotient (S - (N s * y + x)) (N s)) as (e & E & _); [lra|].
    destruct (higher_nearby _ _ _ e D) as (y' & ? & ? & ?); try nra.
    exists x, y'. repeat split; auto; nra.
Qed.
