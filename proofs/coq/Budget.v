(* The critical budget and Property 4. F_R - 1/2 has the sign of S - S_c - I_w, and everything here
   follows from that and the sign of I_w. *)

From Fillrate Require Export Line.

Lemma side_of_half m s S x : valid s -> stocked m s S x -> exists k, 0 < k < 1
  /\ 0 < N s * sigma_R m s x
  /\ (along m s S x - 1 / 2) * (N s * sigma_R m s x) = k * (S - S_c s - I_w m s x).
Proof.
  intros V St. positive V. pose proof (mu_pos m s x V).
  destruct (unmet_balance m (mu_R m s x) (Q_R s) (reorder s S x)) as (k & K & E); auto; [lra|].
  exists k. pose proof (sqrt_lt_R0 (mu_R m s x)). unfold along, sigma_R. rewrite <- offset, F_eq by auto.
  fold (reorder s S x). repeat split; nra.
Qed.

Lemma below_half m s S x : valid s -> stocked m s S x -> S - S_c s < I_w m s x -> along m s S x < 1 / 2.
Proof. intros V St L. destruct (side_of_half m s S x V St) as (k & K & P & E). nra. Qed.

Lemma above_half m s S x : valid s -> I_w m s x < S - S_c s -> 1 / 2 < along m s S x.
Proof.
  intros V L. positive V. pose proof (mu_pos m s x V). pose proof (offset m s S x V).
  destruct (unmet_balance Untruncated (mu_R m s x) (Q_R s) (reorder s S x)) as (k & K & E); try easy; [lra|].
  pose proof (sqrt_lt_R0 (mu_R m s x) ltac:(lra)). unfold along. rewrite F_eq by auto. fold (reorder s S x).
  pose proof (clipping_helps (mu_R m s x) (Q_R s) (reorder s S x) ltac:(lra) Pos_QR).
  assert (0 < reorder s S x + Q_R s / 2 - mu_R m s x) by nra.
  assert (unmet Untruncated (mu_R m s x) (Q_R s) (reorder s S x) < 1 / 2) by nra. destruct m; lra.
Qed.

Lemma distance_from_half m s S x : valid s -> stocked m s S x ->
  Rabs (along m s S x - 1 / 2) <= Rabs (S - S_c s - I_w m s x) / (N s * sigma_R m s x).
Proof.
  intros V St. destruct (side_of_half m s S x V St) as (k & K & P & E). apply Rle_div_r; auto.
  unfold Rabs. repeat destruct Rcase_abs; nra.
Qed.

(* Untruncated, the warehouse always has some stock on hand, and little far to the left. *)
Lemma on_hand s x : valid s ->
  0 < I_w Untruncated s x < sigma_w s * alpha (- ((x + Q_w s) / sigma_w s)).
Proof.
  intro V. warehouse V. set (a := x / sigma_w s). set (b := (x + Q_w s) / sigma_w s).
  assert (L : - b < - a) by (apply Ropp_lt_contravar, Rmult_lt_compat_r; [now apply Rinv_0_lt_compat|lra]).
  assert (E : I_w Untruncated s x * (- a - - b) = sigma_w s * (beta (- b) - beta (- a))).
  { unfold I_w, T_w, A3. rewrite !beta_opp, (Rplus_comm (Q_w s)). unfold a, b. field. lra. }
  pose proof (beta_chord _ _ L). pose proof (alpha_pos (- a)).
  assert (0 < beta (- b) - beta (- a)) by nra. split; nra.
Qed.

Lemma on_hand_left s x : valid s -> x <= - Q_w s ->
  I_w Untruncated s x < sigma_w s /\ I_w Untruncated s x * (- x - Q_w s) < mu_w s.
Proof.
  intros V X. warehouse V. pose proof (on_hand s x V) as H.
  destruct (quotient (x + Q_w s) (sigma_w s)) as (b & B & E); [lra|]. rewrite E in H.
  destruct (mills (- b) ltac:(nra)) as (_ & ? & ? & _). pose proof (Phi_range (- b)). split; [nra|].
  assert (I_w Untruncated s x * - b < sigma_w s) by (assert (0 <= - b) by nra; nra). nra.
Qed.

Lemma tends_to_half s S : valid s -> forall e, 0 < e ->
  exists far, forall x, x < far -> Rabs (along Untruncated s S x - 1 / 2) < e.
Proof.
  intros V e E. warehouse V. pose proof (Rabs_pos (S - S_c s)).
  destruct (quotient (Rabs (S - S_c s) + sigma_w s) (N s * e)) as (k & K & _); [nra|].
  exists (- Q_w s - N s * k ^ 2). intros x X. assert (0 <= N s * k ^ 2) by (pose proof (pow2_ge_0 k); nra).
  pose proof (on_hand s x V) as [I _]. pose proof (on_hand_left s x V ltac:(lra)) as [J _].
  pose proof (mu_pos Untruncated s x V). pose proof (mu_eq Untruncated s x).
  destruct (deviation (mu_R Untruncated s x)) as (sd & Sd & Root & Sq); [lra|].
  assert (k ^ 2 < sd * sd) by (apply Rmult_lt_reg_l with (N s); unfold I_w, backorders in *; nra).
  assert (k < sd) by nra. eapply Rle_lt_trans; [now apply distance_from_half|].
  unfold sigma_R. rewrite Root. apply Rlt_div_l; [nra|].
  assert (k * (N s * e) < sd * (N s * e)) by (apply Rmult_lt_compat_r; nra).
  revert K. unfold Rabs. repeat destruct Rcase_abs; lra.
Qed.

(* Printed and left of the floor, the mass below zero makes everything linear in S_w. *)
Lemma third_branch s x : valid s -> x <= floor s ->
  let eps := Phi (sigma_w s) in
  1 - p Printed s x = eps /\ I_w Printed s x = eps * (x + mu_w s + Q_w s / 2) + sigma_w s * alpha (sigma_w s).
Proof.
  unfold floor. intros V X. warehouse V. unfold I_w. rewrite p_eq, T_eq by auto.
  unfold unmet, short, beyond, loss2, zed. simpl counted. rewrite !Rmax_right by lra. fold (sigma_w s).
  replace ((0 - mu_w s) / sigma_w s) with (- sigma_w s) by (rewrite Variance; field; lra).
  rewrite Phi_opp, alpha_opp, Variance. split; field; lra.
Qed.

Lemma on_hand_negative s x : valid s -> x <= floor s -> x + mu_w s + Q_w s / 2 <= -1 -> I_w Printed s x < 0.
Proof.
  intros V X Far. warehouse V. destruct (third_branch s x V X) as [_ ->].
  destruct (mills (sigma_w s)) as (_ & ? & _); [lra|]. pose proof (Phi_range (sigma_w s)). nra.
Qed.

Lemma outgrows a b c d : 0 < b ->
  exists far, forall t, far < t -> 0 < a + b * t /\ c + d * t < (a + b * t) ^ 2.
Proof.
  intro B. destruct (quotient d b) as (k & -> & _); [lra|]. set (j := c - k * a).
  exists ((Rabs j + Rabs k + 1 - a) / b). intros t T. apply Rlt_div_l in T; auto.
  replace (c + k * b * t) with (j + k * (a + b * t)) by (unfold j; ring).
  assert (Big : Rabs j + Rabs k + 1 < a + b * t) by lra. set (u := a + b * t) in *.
  pose proof (Rabs_pos j). pose proof (Rabs_pos k). pose proof (Rle_abs j). pose proof (Rle_abs k). split; nra.
Qed.

Lemma tends_to_one s S : valid s -> forall e, 0 < e ->
  exists far, forall x, x < far -> Rabs (along Printed s S x - 1) < e.
Proof.
  intros V e E. warehouse V. pose proof (Phi_range (sigma_w s)). set (eps := Phi (sigma_w s)) in *.
  set (I0 := eps * (mu_w s + Q_w s / 2) + sigma_w s * alpha (sigma_w s)).
  destruct (outgrows (e * (S + Q_w s / 2 - I0)) (e * eps)
    (N s * (N s * (L_R s * lam s) + I0 - Q_w s / 2)) (N s * (1 - eps))) as (far & Far); [nra|].
  exists (Rmin (- far) (floor s)). intros x X. pose proof (Rmin_l (- far) (floor s)). pose proof (Rmin_r (- far) (floor s)).
  destruct (Far (- x)) as [Pos Big]; [lra|]. destruct (third_branch s x V) as [_ I]; [lra|]. fold eps in I.
  pose proof (offset Printed s S x V) as Off. pose proof (mu_eq Printed s x) as Mean. pose proof (mu_pos Printed s x V).
  unfold along. rewrite F_eq by auto. fold (reorder s S x). set (r := reorder s S x) in *. set (mu := mu_R Printed s x) in *.
  replace (e * (S + Q_w s / 2 - I0) + e * eps * - x) with (N s * (e * (r - mu))) in *
    by (transitivity (e * (N s * (r + Q_R s / 2 - mu) - N s * Q_R s / 2)); [field|rewrite Off, I; unfold I0, S_c; field]).
  replace (N s * (_ + I0 - _) + _) with (N s * (N s * mu)) in Big
    by (rewrite Mean; replace (backorders Printed s x) with (I_w Printed s x - x - Q_w s / 2)
          by (unfold I_w, backorders; ring); rewrite I; unfold I0; ring).
  assert (G : 0 < e * (r - mu)) by nra. assert (mu < r) by nra.
  assert (mu < (e * (r - mu)) ^ 2) by (apply Rmult_lt_reg_l with (N s * N s); nra).
  pose proof (unmet_far Printed mu (Q_R s) r ltac:(lra) Pos_QR ltac:(lra)) as Small.
  pose proof (unmet_range Printed mu (Q_R s) r ltac:(lra) Pos_QR).
  destruct (deviation mu) as (sd & Sd & Root & Sq); [lra|]. rewrite Root in Small.
  assert (sd < e * (r - mu)) by nra. apply Rabs_def1; nra.
Qed.

Theorem no_printed_optimum : Statements.no_printed_optimum.
Proof.
  intros s S V. positive V. split; [now apply limit_left, tends_to_one|]. intros x Best.
  assert (along Printed s S x < 1).
  { unfold along. rewrite F_eq by auto. pose proof (mu_pos Printed s x V).
    pose proof (unmet_range Printed (mu_R Printed s x) (Q_R s) (r_R s ((S - x) / N s))). lra. }
  destruct (tends_to_one s S V (1 - along Printed s S x)) as (far & Far); [lra|].
  specialize (Far (far - 1) ltac:(lra)). specialize (Best (far - 1)). apply Rabs_def2 in Far. lra.
Qed.

Theorem property_4a : Statements.property_4a.
Proof.
  intros s V. split; [|now apply limit_left, tends_to_half].
  intro x. pose proof (on_hand s x V). apply below_half; try easy. lra.
Qed.

Lemma enough_on_hand m s x : valid s -> (m = Printed -> 0 <= I_w m s x) -> 0 <= I_w m s x.
Proof. destruct m; auto. intros V _. left. now apply on_hand. Qed.

Theorem property_4b : Statements.property_4b.
Proof. intros m s S x V L St I. apply enough_on_hand in I; auto. apply below_half; auto. lra. Qed.

Lemma overspent m s S x : valid s -> S + N s * (L_R s * lam s + Q_R s) < x -> along m s S x < 1 / 2.
Proof.
  intros V X. positive V. pose proof (mu_pos m s x V). pose proof (share_eq s S x V).
  pose proof (unmet_half m (mu_R m s x) (Q_R s) (reorder s S x)).
  assert (reorder s S x + Q_R s < 0) by nra. unfold along. rewrite F_eq by auto. fold (reorder s S x). lra.
Qed.

Lemma attained m s S start x0 : valid s -> start <= x0 -> 1 / 2 < along m s S x0 ->
  exists x, start <= x /\ forall y, start <= y -> along m s S y <= along m s S x.
Proof.
  intros V L Half. set (stop := S + N s * (L_R s * lam s + Q_R s)).
  pose proof (fun y => overspent m s S y V) as Over. fold stop in Over.
  assert (x0 <= stop) by (specialize (Over x0); lra).
  destruct (continuity_ab_maj (along m s S) start stop) as (x & Top & I); [lra| |].
  - intros. eapply derive_continuous. now apply along_slope.
  - exists x. split; [lra|]. intros y Y. pose proof (Top x0). specialize (Over y). specialize (Top y). lra.
Qed.

Lemma floor_above_half s S : valid s -> above_critical s S -> 1 / 2 < along Printed s S (floor s).
Proof.
  intros V [L Q]. apply above_half; auto.
  enough (I_w Printed s (floor s) < 0) by lra. apply on_hand_negative; auto; unfold floor; lra.
Qed.

Lemma some_above_half s S : valid s -> S_c s < S -> exists x, 1 / 2 < along Untruncated s S x.
Proof.
  intros V L. warehouse V. destruct (quotient (mu_w s) (S - S_c s)) as (k & K & _); [lra|].
  assert (0 < k) by nra. exists (- Q_w s - k). apply above_half; auto.
  pose proof (on_hand_left s (- Q_w s - k) V ltac:(lra)). nra.
Qed.

Theorem property_4c : Statements.property_4c.
Proof.
  intros [|] s S V L Q.
  - pose proof (floor_above_half s S V (conj L (Q eq_refl))) as Half.
    destruct (attained Printed s S (floor s) (floor s)) as (x & X & Top); auto; [lra|].
    exists x. pose proof (Top (floor s)). repeat split; try easy; [auto|lra].
  - destruct (some_above_half s S V L) as (x0 & Half).
    destruct (tends_to_half s S V (along Untruncated s S x0 - 1 / 2)) as (far & Far); [lra|].
    pose proof (Rmin_l far x0). pose proof (Rmin_r far x0).
    destruct (attained Untruncated s S (Rmin far x0) x0) as (x & X & Top); auto.
    exists x. pose proof (Top x0). repeat split; try easy; [|lra]. intros y _.
    destruct (Rle_dec (Rmin far x0) y); auto. specialize (Far y ltac:(lra)). apply Rabs_def2 in Far. lra.
Qed.

Lemma optimum_above_half m s S x : valid s -> above_critical s S -> optimum m s S x -> 1 / 2 < along m s S x.
Proof.
  intros V [L Q] [_ Best]. destruct (property_4c m s S V L (fun _ => Q)) as (y & [A _] & Half).
  specialize (Best y A). lra.
Qed.

Lemma falls_left m s S x : valid s -> stocked m s S x -> S <= S_c s ->
  (m = Printed -> 0 <= I_w m s x \/ x <= floor s) -> tilt m s S x < 0.
Proof.
  intros V St L H. warehouse V. apply tilt_negative; auto. pose proof (U_eq m s x V) as [Odds Up].
  destruct m; [destruct (H eq_refl) as [I|X]; [nra|]|pose proof (on_hand s x V); nra].
  destruct (third_branch s x V X) as [P I]. pose proof (p_range Printed s x V).
  pose proof (mu_eq Printed s x). pose proof (alpha_pos (sigma_w s)). pose proof (mu_pos Printed s x V).
  assert (B : backorders Printed s x = I_w Printed s x - x - Q_w s / 2) by (unfold I_w, backorders; ring).
  rewrite <- P in I. set (P' := p Printed s x) in *. set (d := - x - mu_w s - Q_w s / 2).
  assert (0 < d) by (unfold d, floor in *; lra). assert (0 < sigma_w s * alpha (sigma_w s)) by nra.
  assert (P' * d < N s * mu_R Printed s x) by (unfold d; nra).
  enough ((1 - P') * d < N s * (U Printed s x - mu_R Printed s x)) by (unfold d in *; lra).
  apply Rmult_lt_reg_l with P'; [lra|].
  replace (P' * (N s * _)) with (N s * (2 * mu_R Printed s x * (1 - P'))) by (rewrite <- Odds; ring).
  assert (0 < P' * d) by nra. nra.
Qed.

Theorem backordered : Statements.backordered.
Proof.
  intros m s S x V L St I. split; [|intros ->; now apply limit_left, tends_to_half].
  exists (tilt m s S x). split; [now apply along_slope|]. apply falls_left; auto. lra.
Qed.

Theorem linear_region : Statements.linear_region.
Proof.
  intros s S x V L O. apply optimum_tilt in O; try easy.
  pose proof (falls_left Untruncated s S x V ltac:(easy) ltac:(lra) ltac:(easy)). lra.
Qed.

Theorem equally_good : Statements.equally_good.
Proof.
  intros m s x V St. rewrite <- (Rabs_Ropp (I_w m s x)).
  replace (- I_w m s x) with (S_c s - S_c s - I_w m s x) by ring. now apply distance_from_half.
Qed.

Theorem critical_budget : Statements.critical_budget.
Proof. intros s x. unfold eq11_2, S_c. field. Qed.

Theorem first_form : Statements.first_form.
Proof.
  intros m s x V X gap eps least. warehouse V.
  assert (E : gap = I_w m s x) by (unfold gap, eq11_1, S_c, I_w; field). split; [exact E|]. rewrite E.
  destruct (mills (sigma_w s)) as (_ & Small & _); [lra|]. pose proof (alpha_pos (sigma_w s)).
  unfold least, eps, r_w. destruct m.
  - destruct (third_branch s x V) as [_ ->]; [lra|]. nra.
  - pose proof (on_hand s x V) as I. unfold floor in X.
    destruct (quotient (x + Q_w s) (sigma_w s)) as (b & B & Eb); [lra|]. rewrite Eb in I.
    pose proof (alpha_falls (sigma_w s) (- b) ltac:(nra)). nra.
Qed.
