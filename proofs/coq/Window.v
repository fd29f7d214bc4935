(* A standard normal, restricted to a window from a to b. Its mean there is moment / mass. *)

From Fillrate Require Export Normal.

Definition mass a b := Phi a - Phi b.
Definition moment a b := phi a - phi b.

Ltac slope := intros; unfold mass, moment; auto_derive; auto; unfold Rminus, Rdiv; try field.

Lemma mass_pos a b : a < b -> 0 < mass a b.
Proof. intro L. apply Phi_falls in L. unfold mass. lra. Qed.

Lemma mean_inside a b : a < b -> a * mass a b < moment a b < b * mass a b.
Proof. intro L. apply alpha_chord in L. rewrite !alpha_eq in L. unfold mass, moment. lra. Qed.

Lemma mean_side a b : a < b -> 0 < moment a b -> 0 < a + b.
Proof.
  unfold moment. intros L M. pose proof (phi_tangent b a). pose proof (phi_pos a).
  assert (a ^ 2 < b ^ 2) by nra. nra.
Qed.

(* From here on a window is given by its middle m and its half-width w. *)
Lemma mean_inward m w : 0 < m -> 0 < w -> moment (m - w) (m + w) < m * mass (m - w) (m + w).
Proof.
  intros M W. set (f t := m * mass (m - t) (m + t) - moment (m - t) (m + t)).
  enough (f 0 < f w) by (unfold f, mass, moment in *; rewrite Rminus_0_r, Rplus_0_r in H; lra).
  apply (increases f (fun t => t * moment (m - t) (m + t))); auto; unfold f.
  - slope.
  - intros t T. pose proof (phi_falls (m - t) (m + t)). unfold moment. apply Rmult_lt_0_compat; nra.
Qed.

Lemma mean_near_middle m w : 0 < m -> 0 < w < 2 ->
  m * (1 - w ^ 2 / 3) * mass (m - w) (m + w) < moment (m - w) (m + w).
Proof.
  intros M W.
  set (g t := 2 * m * mass (m - t) (m + t) + m * t * (phi (m - t) + phi (m + t)) - 3 * moment (m - t) (m + t)).
  assert (G : forall u, 0 < u < 2 -> 0 < g u).
  { intros u U. replace 0 with (g 0) by (unfold g, mass, moment; rewrite Rminus_0_r, Rplus_0_r; ring).
    apply (increases g (fun t => t * ((m ^ 2 + 3) * moment (m - t) (m + t) - m * t * (phi (m - t) + phi (m + t)))));
      [lra|unfold g; slope|].
    intros t T. apply Rmult_lt_0_compat; [lra|]. unfold moment.
    pose proof (phi_tangent (m - t) (m + t)). pose proof (phi_pos (m + t)).
    set (A := phi (m - t)) in *. set (B := phi (m + t)) in *.
    assert (K : 0 < m ^ 2 + 2 - m * t) by (pose proof (pow2_ge_0 (m - 1)); nra).
    assert (0 <= (m ^ 2 + 3 - m * t) * (A - B * (1 + 2 * m * t))) by (apply Rmult_le_pos; nra).
    assert (0 < B * (m * t) * (m ^ 2 + 2 - m * t)) by (factors; nra). nra. }
  set (f t := moment (m - t) (m + t) - m * (1 - t ^ 2 / 3) * mass (m - t) (m + t)).
  enough (f 0 < f w) by (unfold f, mass, moment in *; rewrite Rminus_0_r, Rplus_0_r in H; lra).
  apply (increases f (fun t => t * g t / 3)); [lra|unfold f, g; slope|].
  intros t T. specialize (G t ltac:(lra)). nra.
Qed.

(* The mean of 1 - Phi over the window, less 1/2, has the sign of m and is smaller. *)
Lemma balance m w : 0 < w -> exists k, 0 < k < 1 /\ (alpha (m + w) - alpha (m - w) + w) / (2 * w) = k * m.
Proof.
  intro W. set (f t := (alpha (t + w) - alpha (t - w) + w) / (2 * w)). fold (f m).
  set (d t := mass (t - w) (t + w) / (2 * w)).
  assert (D : forall t, is_derive f t (d t)) by (unfold f, d; slope; lra).
  assert (B : forall t, 0 < d t < 1).
  { intro t. pose proof (mass_pos (t - w) (t + w) ltac:(lra)).
    destruct (mean_value Phi (fun t => - phi t) (t - w) (t + w)) as (c & _ & E); [lra|intros; apply Phi_slope|].
    pose proof (phi_lt_half c). unfold d, mass in *. split; [apply Rlt_div_r|apply Rlt_div_l]; nra. }
  assert (Z : f 0 = 0) by (unfold f; rewrite Rminus_0_l, Rplus_0_l, alpha_opp; field; lra).
  destruct (Rtotal_order m 0) as [L|[->|L]]; [|exists (1 / 2); lra|];
    destruct (mean_value f d _ _ L) as (c & _ & E); auto; exists (d c); split; auto; lra.
Qed.

Lemma mean_rises w a a' : 0 < w -> a < a' ->
  moment a (a + w) / mass a (a + w) < moment a' (a' + w) / mass a' (a' + w).
Proof.
  intros W L. assert (Z : forall t, 0 < mass t (t + w)) by (intro; apply mass_pos; lra).
  apply (increases (fun t => moment t (t + w) / mass t (t + w))
    (fun t => (phi t * (moment t (t + w) - t * mass t (t + w))
               + phi (t + w) * ((t + w) * mass t (t + w) - moment t (t + w))) / mass t (t + w) ^ 2)); auto.
  - intro t. specialize (Z t). unfold mass in Z. slope; lra.
  - intros t _. specialize (Z t). pose proof (mean_inside t (t + w) ltac:(lra)).
    pose proof (phi_pos t). pose proof (phi_pos (t + w)). apply Rdiv_lt_0_compat; nra.
Qed.

Lemma hazard_rises a b : a < b -> phi a * Phi b < phi b * Phi a.
Proof.
  intro L. assert (phi a / Phi a < phi b / Phi b).
  { apply (increases (fun t => phi t / Phi t) (fun t => phi t * alpha t / Phi t ^ 2)); auto.
    - intro t. pose proof (Phi_range t). rewrite alpha_eq. slope; lra.
    - intros t _. pose proof (Phi_range t). pose proof (phi_pos t). pose proof (alpha_pos t).
      apply Rdiv_lt_0_compat; nra. }
  pose proof (Phi_range a). pose proof (Phi_range b).
  apply (Rmult_lt_compat_r (Phi a * Phi b)) in H; [field_simplify in H|]; nra.
Qed.

Lemma log_concave a b : a < b -> moment a b * (alpha a - alpha b) < mass a b ^ 2.
Proof.
  intro L. assert (A : phi a * alpha a - Phi a * Phi a < phi a * alpha b - Phi a * Phi b).
  { apply (increases (fun t => phi a * alpha t - Phi a * Phi t) (fun t => phi t * Phi a - phi a * Phi t)); auto.
    - slope.
    - intros t T. pose proof (hazard_rises a t). lra. }
  pose proof (hazard_rises a b L). pose proof (alpha_falls a b L). pose proof (mass_pos a b L).
  pose proof (Phi_range a). apply Rmult_lt_reg_r with (Phi a); [lra|].
  assert (moment a b * Phi a < phi a * mass a b) by (unfold moment, mass; lra).
  assert (phi a * (alpha a - alpha b) < Phi a * mass a b) by (unfold mass; lra). nra.
Qed.

(* A window whose mean c is positive is skewed to the right. Walk in to c from both ends. *)
Lemma skew a b c : a < b -> 0 < c -> moment a b = c * mass a b ->
  phi b * (b - c) ^ 2 <= phi a * (c - a) ^ 2.
Proof.
  intros L C M. pose proof (mass_pos a b L) as Z. pose proof (mean_inside a b L).
  assert (I : a < c < b) by (split; nra).
  assert (Short : c - a <= b - c).
  { pose proof (mean_side a b L ltac:(nra)).
    pose proof (mean_inward ((a + b) / 2) ((b - a) / 2) ltac:(lra) ltac:(lra)) as W.
    replace ((a + b) / 2 - (b - a) / 2) with a in W by field.
    replace ((a + b) / 2 + (b - a) / 2) with b in W by field. nra. }
  set (l := c - a) in *. set (r := b - c) in *. set (pull u v := moment u v - c * mass u v).
  set (walk t := phi a * l ^ 2 * pull (b - t * r) b + phi b * r ^ 2 * pull a (a + t * l)).
  assert (W : walk 0 <= walk 1).
  { apply (never_falls walk (fun t => (1 - t) * (l * r) ^ 2 * (phi (b - t * r) * phi a - phi (a + t * l) * phi b)));
      [lra|unfold walk, pull, l, r; slope|].
    intros t T. apply Rmult_le_pos; [apply Rmult_le_pos; [lra|apply pow2_ge_0]|].
    rewrite (phi_ratio (b - t * r) b), (phi_ratio (a + t * l) a).
    assert (E : (a ^ 2 - (a + t * l) ^ 2) / 2 < (b ^ 2 - (b - t * r) ^ 2) / 2).
    { assert (0 < l) by (unfold l; lra). assert (0 < t * (c * (l + r))) by (factors; lra).
      assert (0 <= t * (2 - t) * ((r - l) * (r + l))) by (repeat apply Rmult_le_pos; lra).
      replace a with (c - l) by (unfold l; ring). replace b with (c + r) by (unfold r; ring). lra. }
    apply exp_increasing in E. pose proof (phi_pos a). pose proof (phi_pos b).
    assert (0 < phi a * phi b) by nra. nra. }
  unfold walk in W. rewrite !Rmult_0_l, Rminus_0_r, Rplus_0_r in W.
  replace (b - 1 * r) with c in W by (unfold r; ring). replace (a + 1 * l) with c in W by (unfold l; ring).
  assert (P : 0 < pull c b) by (pose proof (mean_inside c b); unfold pull; lra).
  replace (pull a c) with (- pull c b) in W by (unfold pull, moment, mass in *; lra).
  replace (pull b b) with 0 in W by (unfold pull, moment, mass; ring).
  replace (pull a a) with 0 in W by (unfold pull, moment, mass; ring). nra.
Qed.
