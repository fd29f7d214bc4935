(* The counterexamples: from the lemmas where those reach, and otherwise by interval arithmetic. *)

From Interval Require Import Tactic.
From Fillrate Require Import Properties.

Lemma Phi_integral z : Phi z = 1 / 2 - RInt (fun t => exp (- t ^ 2 / 2) / sqrt (2 * PI)) 0 z.
Proof. unfold Phi. f_equal. apply RInt_ext. intros. apply phi_eq. Qed.

Lemma far_tail z : 7 <= z -> 0 <= Phi z <= 2e-12.
Proof.
  intro Z. pose proof (Phi_range z). apply Phi_weakly in Z. destruct (mills 7) as [M _]; [lra|].
  assert (phi 7 < 1e-11) by (unfold phi; interval). lra.
Qed.

Lemma far_body z : z <= -7 -> 0.999999999998 <= Phi z <= 1.
Proof. intro. pose proof (far_tail (- z)). rewrite Phi_opp in *. lra. Qed.

Ltac enclose_tail z :=
  let H := fresh in
  first [ assert (H := far_tail z ltac:(interval)) | assert (H := far_body z ltac:(interval))
        | rewrite (Phi_integral z);
          integral_intro (RInt (fun t => exp (- t ^ 2 / 2) / sqrt (2 * PI)) 0 z)
            with (i_width (-28), i_fuel 12, i_degree 18) as H ];
  match type of H with _ <= ?e <= _ => revert H; generalize e; intros ? H end.

(* Write the formulas out, take each one's branch, enclose each tail, and compare. *)
Ltac compute_numbers :=
  unfold T_w, h, A1, A3, A5, r_R, r_w, sigma_w, mu_w, problem_1, problem_8, slow_mover;
  cbn [N lam L_R L_w Q_R Q_w];
  repeat (first [destruct Rle_dec|destruct Rlt_dec]; try (exfalso; lra));
  unfold alpha, beta; repeat match goal with |- context [Phi ?z] => enclose_tail z end;
  unfold phi; interval.

(* A bound on F_R, given the delay to seven places. *)
Ltac with_delay t :=
  unfold along, F_R, S_e, sigma_R, mu_R;
  match goal with |- context [T_w ?m ?s ?x] =>
    assert (Delay : t - 1e-7 <= T_w m s x <= t + 1e-7) by (split; apply Rminus_le_0; compute_numbers);
    revert Delay; generalize (T_w m s x); intros T Delay end;
  compute_numbers.

Lemma valid_1 : valid problem_1.
Proof. unfold valid. simpl. lra. Qed.

Lemma facts_1 : S_c problem_1 = -15 /\ floor problem_1 = -40 /\ mu_w problem_1 = 20.
Proof. unfold S_c, floor, mu_w. simpl. lra. Qed.

Lemma falls_1 m x : x <= -40 -> tilt m problem_1 (-15) x < 0.
Proof.
  intro X. pose proof facts_1. apply falls_left; [apply valid_1| |lra|intro; right; lra].
  intro. unfold r_R. simpl. lra.
Qed.

Theorem property_3_not_exact : Statements.property_3_not_exact.
Proof.
  intro m. pose proof facts_1. split; [lra|split; [unfold eq11_2; simpl; lra|]].
  eexists. split; [apply along_slope, valid_1|apply falls_1; lra].
Qed.

Theorem equally_good_not_exact : Statements.equally_good_not_exact.
Proof.
  intro m. pose proof facts_1. split; [lra|].
  destruct (mean_value (along m problem_1 (-15)) (tilt m problem_1 (-15)) (-100) (-41)) as (c & I & E);
    [lra|intros; apply along_slope, valid_1|].
  pose proof (falls_1 m c). lra.
Qed.

Theorem property_4a_fails : Statements.property_4a_fails.
Proof.
  pose proof facts_1 as F. split; [lra|split; [|apply no_printed_optimum, valid_1]].
  apply above_half; [apply valid_1|]. enough (I_w Printed problem_1 (-100) < 0) by lra.
  apply on_hand_negative; [apply valid_1|lra|simpl Q_w; lra].
Qed.

Theorem property_4b_fails : Statements.property_4b_fails.
Proof. split; [unfold S_c; simpl; lra|with_delay 0.5631879]. Qed.

Theorem backordered_fails : Statements.backordered_fails.
Proof.
  split; [unfold S_c; simpl; lra|]. split; [with_delay 6.2225|with_delay 0.016014].
Qed.

Theorem interior_optimum : Statements.interior_optimum.
Proof.
  destruct facts_1 as (C & F & _).
  assert (A : above_critical problem_1 1) by (split; [lra|simpl; lra]).
  destruct (property_4c Printed problem_1 1 valid_1 (proj1 A) (fun _ => proj2 A)) as (x & O & _).
  exists x. split; [exact O|split; [|exact A]]. intros _. destruct O as [In Best].
  destruct (In eq_refl) as [L|E]; [exact L|exfalso]. rewrite <- E, F in Best.
  assert (B := Best (-18) ltac:(intro; lra)). clear - B. apply (Rle_not_lt _ _ B). clear.
  apply Rlt_trans with 0.95; [with_delay 0.14999982|with_delay 0.04242150].
Qed.

Theorem band_not_convex : Statements.band_not_convex.
Proof. intros [|]; cbv zeta; apply Rminus_lt_0; unfold NS_R_U; compute_numbers. Qed.

Theorem two_peaks : Statements.two_peaks.
Proof.
  unfold Statements.two_peaks. set (F := along Printed _ _). cbv zeta.
  assert (F (-290) < 0.520007) by (clear; unfold F; with_delay 34).
  assert (0.520007 < F (-252)) by (clear; unfold F; with_delay 26.400283).
  assert (F (-122) < 0.5) by (clear; unfold F; with_delay 6.2225).
  assert (0.5 < F (-2)) by (clear; unfold F; with_delay 0.016014).
  assert (F 48 < 0.5) by (clear; unfold F; with_delay 0). lra.
Qed.

Theorem monotone_untruncated_fails : Statements.monotone_untruncated_fails.
Proof.
  destruct (by_warehouse Untruncated problem_1 (-10) (-40) valid_1) as (k & K & D).
  eexists. split; [exact D|]. assert (mu_R Untruncated problem_1 (-10) < 25) by (unfold mu_R; compute_numbers).
  replace (r_R problem_1 (-40)) with (-30) by (unfold r_R; simpl; lra).
  destruct (slopes Untruncated problem_1 (-10) (-30) valid_1 ltac:(easy)) as (sd & a & b & Sd & Sq & L & _ & B & _ & E).
  simpl counted in E. simpl Q_R in B. pose proof (mass_pos a b L). pose proof (mean_inside a b L).
  assert (2 * sd + b < 0) by nra. assert (2 * sd * drain Untruncated problem_1 (-10) (-30) < 0) by nra.
  assert (drain Untruncated problem_1 (-10) (-30) < 0) by nra. nra.
Qed.
