(* The model along a budget line: its slope, and where that can be zero. *)

From Fillrate Require Export Stage.

Ltac positive V := pose proof V as (Pos_N & Pos_lam & Pos_LR & Pos_Lw & Pos_QR & Pos_Qw).

Lemma mu_w_pos s : valid s -> 0 < mu_w s /\ 0 < sigma_w s /\ mu_w s = sigma_w s * sigma_w s.
Proof.
  intro V. positive V. assert (0 < mu_w s) by (unfold mu_w; factors; auto).
  unfold sigma_w. rewrite sqrt_sqrt by lra. auto using sqrt_lt_R0.
Qed.

Ltac warehouse V := positive V; pose proof (mu_w_pos _ V) as (Pos_mu & Pos_sigma & Variance).

Definition backorders m s x := N s * lam s * T_w m s x.

Lemma p_eq m s x : valid s -> p m s x = unmet m (mu_w s) (Q_w s) (x + mu_w s).
Proof.
  intro V. warehouse V. unfold p, h, r_w. rewrite A5_eq by auto.
  unfold unmet, short, beyond, loss1, zed. fold (sigma_w s). field. lra.
Qed.

Lemma T_eq m s x : valid s -> T_w m s x =
  (loss2 m (mu_w s) (sigma_w s) (x + mu_w s) - loss2 m (mu_w s) (sigma_w s) (x + mu_w s + Q_w s))
  / (N s * lam s * Q_w s).
Proof. intro V. warehouse V. now apply A3_eq. Qed.

Lemma p_range m s x : valid s -> 0 < p m s x < 1.
Proof. intro V. warehouse V. rewrite p_eq by auto. now apply unmet_range. Qed.

Lemma p_far m s x : valid s -> 0 < x -> p m s x * x < sigma_w s.
Proof.
  intros V X. warehouse V. rewrite p_eq by auto.
  pose proof (unmet_far m (mu_w s) (Q_w s) (x + mu_w s)). unfold sigma_w. nra.
Qed.

Theorem delay_slope : Statements.delay_slope.
Proof.
  intros m s x V. warehouse V. eapply derive_same; [intro; now apply T_eq|].
  pose proof (loss2_slope m _ (x + mu_w s) Pos_mu). pose proof (loss2_slope m _ (x + mu_w s + Q_w s) Pos_mu).
  differentiate. rewrite p_eq by auto. unfold unmet. field. lra.
Qed.

Lemma backorders_pos m s x : valid s -> 0 < backorders m s x /\ (floor s - x) / 2 < backorders m s x.
Proof.
  intro V. warehouse V. unfold backorders, floor. rewrite T_eq by auto.
  destruct (mean_value (loss2 m (mu_w s) (sigma_w s)) (fun t => - short m (mu_w s) t)
    (x + mu_w s) (x + mu_w s + Q_w s)) as (c & I & E); [lra|intros; now apply loss2_slope|].
  replace (loss2 _ _ _ _ - _) with (short m (mu_w s) c * Q_w s) by lra.
  replace (N s * lam s * _) with (short m (mu_w s) c) by (field; lra).
  pose proof (short_pos m _ c Pos_mu). lra.
Qed.

Lemma mu_eq m s x : N s * mu_R m s x = N s * (L_R s * lam s) + backorders m s x.
Proof. unfold mu_R, backorders. ring. Qed.

Lemma mu_pos m s x : valid s -> 0 < L_R s * lam s < mu_R m s x.
Proof. intro V. positive V. pose proof (mu_eq m s x). pose proof (backorders_pos m s x V). split; nra. Qed.

Lemma mu_slope m s (x : R) : valid s -> is_derive (mu_R m s) x (- p m s x / N s).
Proof. intro V. positive V. pose proof (delay_slope m s x V). unfold mu_R. differentiate. field. lra. Qed.

Lemma U_eq m s x : valid s ->
  p m s x * (U m s x - mu_R m s x) = 2 * mu_R m s x * (1 - p m s x) /\ mu_R m s x < U m s x.
Proof.
  intro V. pose proof (p_range m s x V). pose proof (mu_pos m s x V).
  assert (p m s x * (U m s x - mu_R m s x) = 2 * mu_R m s x * (1 - p m s x)) by (unfold U; field; lra).
  split; nra.
Qed.

Lemma band_eq m s x : valid s ->
  NS_R_U m s x = N s * (U m s x - L_R s * lam s) /\ NS_R_L m s x = NS_R_U m s x - N s * Q_R s.
Proof.
  intro V. warehouse V. pose proof (p_range m s x V). split; [|unfold NS_R_L; ring].
  unfold NS_R_U, U, mu_R. unfold p in *. field. repeat split; try lra. intro E. rewrite E in H. lra.
Qed.

Lemma F_eq m s x y : valid s -> F_R m s x y = 1 - unmet m (mu_R m s x) (Q_R s) (r_R s y).
Proof.
  intro V. positive V. pose proof (mu_pos m s x V). unfold F_R.
  replace (r_R s y) with (S_e m s x y + mu_R m s x) by (unfold r_R, S_e, mu_R; ring).
  rewrite A1_eq; auto. apply sqrt_lt_R0. lra.
Qed.

(* Q_R times F_R's partial derivatives: by r_R, and minus that by mu_R. *)
Definition gain m s x r := beyond m (mu_R m s x) r - beyond m (mu_R m s x) (r + Q_R s).
Definition drain m s x r := by_mean m (mu_R m s x) r - by_mean m (mu_R m s x) (r + Q_R s).

Lemma F_chain m s (X Y : R -> R) (t dx dy : R) : valid s -> is_derive X t dx -> is_derive Y t dy ->
  is_derive (fun t => F_R m s (X t) (Y t)) t
    ((gain m s (X t) (r_R s (Y t)) * dy + drain m s (X t) (r_R s (Y t)) * p m s (X t) / N s * dx) / Q_R s).
Proof.
  intros V DX DY. positive V. pose proof (mu_pos m s (X t) V). pose proof (mu_slope m s (X t) V).
  assert (M : is_derive (fun t => mu_R m s (X t)) t (- p m s (X t) / N s * dx)) by (differentiate; field; lra).
  assert (Low : is_derive (fun t => r_R s (Y t)) t dy) by (unfold r_R; differentiate; ring).
  assert (High : is_derive (fun t => r_R s (Y t) + Q_R s) t dy) by (unfold r_R; differentiate; ring).
  apply (short_chain m _ _ _ _ _ M) in Low, High; try lra.
  set (low := fun t => short m _ _) in Low. set (high := fun t => short m _ _) in High.
  apply derive_same with (fun t => 1 - (low t - high t) / Q_R s); [intro; now apply F_eq|].
  clearbody low high. differentiate. unfold gain, drain. field. lra.
Qed.

Definition reorder s S x := r_R s ((S - x) / N s).
Definition tilt m s S x :=
  (p m s x * drain m s x (reorder s S x) - gain m s x (reorder s S x)) / (N s * Q_R s).

Lemma along_slope m s S (x : R) : valid s -> is_derive (along m s S) x (tilt m s S x).
Proof.
  intro V. positive V. eapply derive_to.
  - apply (F_chain m s (fun t => t) (fun t => (S - t) / N s) x 1 (-1 / N s) V); slope; lra.
  - unfold tilt, reorder. field. lra.
Qed.

Lemma stationary_tilt m s S x : valid s -> stationary m s S x -> tilt m s S x = 0.
Proof. intros V H. apply is_derive_unique in H. now rewrite <- (is_derive_unique _ _ _ (along_slope m s S x V)). Qed.

Lemma optimum_tilt m s S x : valid s -> optimum m s S x -> interior m s x -> tilt m s S x = 0.
Proof.
  intros V [_ Best] In.
  apply (flat_at_top _ _ _ (if m then x - floor s else 1) (along_slope m s S x V)).
  - destruct m; [specialize (In eq_refl)|]; lra.
  - intros y Y. apply Best. intros ->. lra.
Qed.

Lemma on_line_tilt m s S x : valid s -> on_line m s S x -> tilt m s S x = 0.
Proof. destruct m; intros; [now apply stationary_tilt|now apply optimum_tilt]. Qed.

Lemma share_eq s S x : valid s -> S - x = N s * (reorder s S x - L_R s * lam s).
Proof. intro V. positive V. unfold reorder, r_R. field. lra. Qed.

(* How far the middle of the retailer's window lies above its mean demand. *)
Lemma offset m s S x : valid s ->
  N s * (reorder s S x + Q_R s / 2 - mu_R m s x) = S - S_c s - I_w m s x.
Proof. intro V. positive V. unfold reorder, r_R, mu_R, S_c, I_w. field. lra. Qed.

(* In standard units, the retailer's window runs from a to b, and its lowest [gap] units are clipped.
   The slope has the sign of the window's mean less U. *)
Lemma window m s S x : valid s -> (m = Printed -> 0 < reorder s S x + Q_R s) ->
  let r := reorder s S x in let mu := mu_R m s x in let gap := counted m r - r in
  exists sd a b k, 0 < sd /\ sd = sqrt mu /\ mu = sd * sd /\ a < b /\ 0 < k
    /\ r + gap = mu + sd * a /\ r + Q_R s = mu + sd * b
    /\ Q_R s * (1 - along m s S x) = sd * (alpha a - alpha b) + gap * Phi a
    /\ tilt m s S x = k * (sd * (moment a b + gap * phi a) - (U m s x - mu) * mass a b).
Proof.
  intros V Top r mu gap. positive V. pose proof (mu_pos m s x V). pose proof (p_range m s x V).
  assert (T : counted m (r + Q_R s) = r + Q_R s) by (apply counted_plain; intro E; left; now apply Top).
  assert (L : counted m r < r + Q_R s).
  { destruct m; simpl; [apply Rmax_lub_lt; [|now apply Top]|]; lra. }
  destruct (deviation mu) as (sd & Sd & Root & Square); [unfold mu; lra|].
  exists sd, ((counted m r - mu) / sd), ((r + Q_R s - mu) / sd), (p m s x / (2 * mu * N s * Q_R s)).
  unfold along. rewrite F_eq by auto. unfold tilt, drain, gain, by_mean, unmet, short, beyond, zed, U, gap, mass, moment.
  fold (reorder s S x) r mu. rewrite T, Root. repeat split; auto; try (field; lra).
  - apply Rmult_lt_compat_r; [now apply Rinv_0_lt_compat|lra].
  - apply Rdiv_lt_0_compat; factors; nra.
  - rewrite Square. field. repeat split; lra.
Qed.

Lemma first_window m s S x : valid s -> stocked m s S x ->
  let r := reorder s S x in let mu := mu_R m s x in
  exists sd a b k, 0 < sd /\ sd = sqrt mu /\ mu = sd * sd /\ a < b /\ 0 < k
    /\ r = mu + sd * a /\ r + Q_R s = mu + sd * b
    /\ tilt m s S x = k * (sd * moment a b - (U m s x - mu) * mass a b).
Proof.
  intros V St. positive V. destruct (window m s S x V) as (sd & a & b & k & H).
  - intro E. specialize (St E). unfold reorder. lra.
  - rewrite (counted_plain m (reorder s S x) St) in H. exists sd, a, b, k.
    decompose [and] H. repeat split; auto; lra.
Qed.

(* At a stationary point, the window's mean c is U in standard units. *)
Lemma stationary_window m s S x : valid s -> stocked m s S x -> tilt m s S x = 0 ->
  let r := reorder s S x in let mu := mu_R m s x in
  exists sd a b c, 0 < sd /\ sd = sqrt mu /\ mu = sd * sd /\ a < b /\ 0 < c
    /\ r = mu + sd * a /\ r + Q_R s = mu + sd * b /\ U m s x = mu + sd * c /\ moment a b = c * mass a b.
Proof.
  intros V St Z. destruct (first_window m s S x V St) as (sd & a & b & k & Sd & ? & ? & ? & K & ? & ? & T).
  pose proof (U_eq m s x V) as [_ Up]. destruct (quotient (U m s x - mu_R m s x) sd) as (c & C & _); [lra|].
  exists sd, a, b, c. rewrite C, Z in T. repeat split; auto; try nra.
  apply Rmult_eq_reg_l with (k * sd); nra.
Qed.

Lemma in_band m s S x : valid s -> stocked m s S x -> tilt m s S x = 0 ->
  reorder s S x < U m s x < reorder s S x + Q_R s /\ mu_R m s x < reorder s S x + Q_R s / 2.
Proof.
  intros V St Z. destruct (stationary_window m s S x V St Z) as (sd & a & b & c & ? & _ & _ & L & ? & ? & ? & ? & M).
  pose proof (mean_inside a b L). pose proof (mass_pos a b L). pose proof (mean_side a b L ltac:(nra)).
  assert (a < c < b) by (split; nra). repeat split; nra.
Qed.

(* With r_R < 0 the clipped part pulls the mean up, but not out of the window while F_R >= 1/2. *)
Lemma in_band_clipped s S x : valid s -> reorder s S x < 0 -> 1 / 2 <= along Printed s S x ->
  tilt Printed s S x = 0 -> reorder s S x < U Printed s x < reorder s S x + Q_R s.
Proof.
  intros V Neg Half Z. positive V. pose proof (mu_pos Printed s x V). pose proof (U_eq Printed s x V) as [_ Up].
  assert (Top : mu_R Printed s x < reorder s S x + Q_R s).
  { apply (unmet_half Printed); try lra. unfold along in Half. rewrite F_eq in Half by auto. unfold reorder. lra. }
  destruct (window Printed s S x V) as (sd & a & b & k & Sd & _ & Sq & L & K & A & B & F & T); [intro; lra|].
  simpl counted in *. rewrite Rmax_right in * by lra. set (r := reorder s S x) in *.
  assert (a = - sd) by nra. split; [lra|].
  assert (Rise : sd * phi a < Phi a - 1 / 2).
  { destruct (mean_value Phi (fun t => - phi t) a 0) as (c & I & E); [lra|intros; apply Phi_slope|].
    rewrite Phi_0 in E. pose proof (phi_falls c a ltac:(nra)). nra. }
  pose proof (mass_pos a b L). pose proof (phi_pos a). rewrite Z in T.
  assert (E : (U Printed s x - mu_R Printed s x) * mass a b = sd * (moment a b - r * phi a)) by nra.
  enough (sd * (moment a b - r * phi a) < sd * b * mass a b) by nra.
  assert (0 < sd * phi a) by nra. assert (- r * (sd * phi a) < Q_R s * (Phi a - 1 / 2)) by nra.
  assert (Q_R s * (1 - along Printed s S x) <= Q_R s / 2) by nra.
  rewrite !alpha_eq in F. replace (Q_R s) with (sd * (b - a) - r) in * by lra. unfold moment, mass. lra.
Qed.

Lemma tilt_negative m s S x : valid s -> stocked m s S x ->
  S - S_c s - I_w m s x <= N s * (U m s x - mu_R m s x) -> tilt m s S x < 0.
Proof.
  intros V St. positive V. rewrite <- offset by auto. intro Low. apply Rmult_le_reg_l in Low; auto.
  destruct (first_window m s S x V St) as (sd & a & b & k & Sd & _ & _ & L & K & A & B & ->).
  pose proof (U_eq m s x V) as [_ Up]. pose proof (mass_pos a b L).
  enough (sd * moment a b < (U m s x - mu_R m s x) * mass a b) by nra.
  destruct (Rlt_dec 0 (moment a b)) as [M|M]; [|nra]. pose proof (mean_side a b L M).
  pose proof (mean_inward ((a + b) / 2) ((b - a) / 2) ltac:(lra) ltac:(lra)) as W.
  replace ((a + b) / 2 - (b - a) / 2) with a in W by field.
  replace ((a + b) / 2 + (b - a) / 2) with b in W by field.
  assert (sd * ((a + b) / 2) <= U m s x - mu_R m s x) by lra. nra.
Qed.

Lemma near_middle m s S x : valid s -> stocked m s S x -> tilt m s S x = 0 ->
  Q_R s ^ 2 < 12 * mu_R m s x ->
  0 < N s * (reorder s S x + Q_R s / 2 - U m s x)
    < N s * (U m s x - mu_R m s x) * Q_R s ^ 2 / (12 * mu_R m s x - Q_R s ^ 2).
Proof.
  intros V St Z Short. positive V.
  destruct (stationary_window m s S x V St Z) as (sd & a & b & c & Sd & _ & Sq & L & C & A & B & E & M).
  pose proof (mass_pos a b L). pose proof (mean_side a b L ltac:(nra)).
  set (mid := (a + b) / 2). set (w := (b - a) / 2).
  assert (Q : Q_R s = 2 * sd * w) by (unfold w; lra).
  assert (W : w ^ 2 < 3) by (apply Rmult_lt_reg_l with (sd * sd); rewrite Q, Sq in Short; nra).
  assert (0 < w /\ 0 < mid) as [W0 M0] by (unfold w, mid; lra).
  pose proof (mean_inward mid w M0 W0) as In. pose proof (mean_near_middle mid w M0 ltac:(nra)) as Near.
  replace (mid - w) with a in * by (unfold mid, w; field). replace (mid + w) with b in * by (unfold mid, w; field).
  rewrite M in In, Near. apply Rmult_lt_reg_r in In, Near; auto.
  replace (reorder s S x + Q_R s / 2 - U m s x) with (sd * (mid - c)) by (unfold mid; lra).
  replace (_ / _) with (N s * (sd * (c * w ^ 2 / (3 - w ^ 2)))) by (rewrite E, Q, Sq in *; field; lra).
  split; [factors; lra|]. do 2 (apply Rmult_lt_compat_l; auto). apply Rlt_div_r; lra.
Qed.
