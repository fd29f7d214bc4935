(* One stage, the warehouse or a retailer: a normal demand of mean v against a position y. Each of
   (A1), (A3) and (A5) is the change in one function of y across a window, in either model. *)

From Fillrate Require Export Window Statements.

Definition zed m v sd y := (counted m y - v) / sd.
Definition loss1 m v sd y := sd * alpha (zed m v sd y) + (counted m y - y) * Phi (zed m v sd y).
Definition loss2 m v sd y := sd ^ 2 * beta (zed m v sd y)
  + (counted m y - y) * sd * alpha (zed m v sd y) + (counted m y - y) ^ 2 / 2 * Phi (zed m v sd y).

(* Compare a printed formula with the above, branch by branch. *)
Ltac same_arguments :=
  repeat match goal with
  | |- ?l = ?r => match l with context [?f ?a] =>
      lazymatch f with alpha => idtac | beta => idtac | Phi => idtac end;
      match r with context [f ?b] =>
        tryif constr_eq a b then fail else replace a with b by (field; lra) end end
  end.
Ltac by_branch m r Q :=
  unfold loss1, loss2, zed, counted; destruct m;
  [ destruct (Rle_dec 0 r); [rewrite !Rmax_left by lra|];
    [|destruct Rlt_dec; [rewrite (Rmax_right r), Rmax_left by lra|rewrite !Rmax_right by lra]] |];
  same_arguments; field; lra.

Lemma A1_eq m Q x v sd : 0 < Q -> 0 < sd ->
  A1 m Q x v (x + v) sd = 1 - (loss1 m v sd (x + v) - loss1 m v sd (x + v + Q)) / Q.
Proof. intros. unfold A1. by_branch m (x + v) Q. Qed.

Lemma A5_eq m Q x v sd : 0 < Q -> 0 < sd ->
  A5 m Q x v (x + v) sd = (loss1 m v sd (x + v) - loss1 m v sd (x + v + Q)) / sd.
Proof. intros. unfold A5. by_branch m (x + v) Q. Qed.

Lemma A3_eq m n Q x rate v sd : 0 < n -> 0 < rate -> 0 < Q -> 0 < sd ->
  A3 m n Q x rate v (x + v) sd = (loss2 m v sd (x + v) - loss2 m v sd (x + v + Q)) / (n * rate * Q).
Proof. intros. unfold A3. by_branch m (x + v) Q. Qed.

(* From here on the variance equals the mean. *)
Lemma deviation v : 0 < v -> exists sd, 0 < sd /\ sqrt v = sd /\ v = sd * sd.
Proof. intro. exists (sqrt v). rewrite sqrt_sqrt by lra. auto using sqrt_lt_R0. Qed.

Definition by_mean m v y :=
  beyond m v y + (1 + counted m y - y) * phi (zed m v (sqrt v) y) / (2 * sqrt v).

(* Put in the derivatives of functions that [auto_derive] knows nothing of. *)
Ltac known :=
  repeat match goal with H : is_derive ?f ?x ?d |- context [Derive ?g ?x] =>
    replace (Derive g x) with d by (symmetry; apply is_derive_unique; exact H) end.
Ltac differentiate := auto_derive; [repeat split; try (eexists; eassumption); try lra|known].

Lemma short_chain m (v y : R -> R) (x dv dy : R) : is_derive v x dv -> is_derive y x dy -> 0 < v x ->
  is_derive (fun t => short m (v t) (y t)) x (- beyond m (v x) (y x) * dy + by_mean m (v x) (y x) * dv).
Proof.
  intros V Y P. destruct (deviation _ P) as (sd & Sd & Root & Square).
  set (above t := sqrt (v t) * alpha ((y t - v t) / sqrt (v t))).
  set (below t := sqrt (v t) * alpha ((0 - v t) / sqrt (v t)) - y t * Phi ((0 - v t) / sqrt (v t))).
  set (slope c := - Phi ((c - v x) / sd) * dy
    + (Phi ((c - v x) / sd) + (1 + c - y x) * phi ((c - v x) / sd) / (2 * sd)) * dv).
  assert (Above : is_derive above x (slope (y x))).
  { unfold above, slope. differentiate. rewrite Root, alpha_eq. unfold Rminus, Rdiv. field. lra. }
  assert (Below : is_derive below x (slope 0)).
  { unfold below, slope. differentiate. rewrite Root, alpha_eq. unfold Rminus, Rdiv.
    rewrite Square. field. lra. }
  apply derive_to with (slope (counted m (y x))); [|unfold slope, by_mean, beyond, zed; now rewrite Root].
  destruct m; simpl.
  - apply derive_same with (fun t => if Rle_dec (y t) 0 then below t else above t).
    { intro t. unfold short, beyond, below, above, counted, Rmax. destruct Rle_dec; ring. }
    eapply derive_to; [apply (glue y above below x dy _ _ Y Above Below)|unfold Rmax; now destruct Rle_dec].
    intro Z. unfold above, below. rewrite Z. split; ring.
  - apply derive_same with above; auto. intro t. unfold short, above. simpl. ring.
Qed.

Lemma short_slope m v (y : R) : 0 < v -> is_derive (short m v) y (- beyond m v y).
Proof.
  intro. eapply derive_to; [apply (short_chain m (fun _ => v) (fun t => t) y 0 1); auto; now auto_derive|ring].
Qed.

Lemma loss2_slope m v (y : R) : 0 < v -> is_derive (loss2 m v (sqrt v)) y (- short m v y).
Proof.
  intro P. unfold short, beyond. destruct (deviation _ P) as (sd & Sd & -> & _).
  set (above t := sd ^ 2 * beta ((t - v) / sd)). set (c := (0 - v) / sd).
  set (below t := sd ^ 2 * beta c - t * sd * alpha c + t ^ 2 / 2 * Phi c).
  assert (Above : is_derive above y (- (sd * alpha ((y - v) / sd)))) by (unfold above; slope; lra).
  assert (Below : is_derive below y (- (sd * alpha c - y * Phi c))) by (unfold below; slope).
  destruct m; unfold loss2, zed; simpl counted.
  - apply derive_same with (fun t => if Rle_dec t 0 then below t else above t).
    { intro t. unfold below, above, c, Rmax. destruct Rle_dec; field. }
    eapply derive_to; [apply (glue (fun t => t) above below y 1 _ _ ltac:(now auto_derive) Above Below)|].
    + intros ->. unfold above, below, c. split; field.
    + unfold Rmax, c. destruct Rle_dec; ring.
  - apply derive_same with above; [intro; unfold above; field|]. eapply derive_to; [apply Above|ring].
Qed.

Lemma counted_above m y : y <= counted m y.
Proof. destruct m; simpl; [apply Rmax_l|lra]. Qed.

Lemma counted_plain m y : (m = Printed -> 0 <= y) -> counted m y = y.
Proof. destruct m; simpl; auto. intro H. now apply Rmax_left, H. Qed.

Lemma zed_rises m v y y' : 0 < v -> y <= y' -> zed m v (sqrt v) y <= zed m v (sqrt v) y'.
Proof.
  intros P L. apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat, sqrt_lt_R0|].
  destruct m; simpl; unfold Rmax; repeat destruct Rle_dec; lra.
Qed.

Lemma Phi_weakly a b : a <= b -> Phi b <= Phi a.
Proof. intros [L| ->]; [left; now apply Phi_falls|lra]. Qed.

Lemma short_pos m v y : 0 < v -> 0 < short m v y /\ - y / 2 < short m v y.
Proof.
  intro P. unfold short, beyond. destruct (deviation _ P) as (sd & Sd & -> & _).
  pose proof (counted_above m y). destruct (quotient (counted m y - v) sd) as (z & E & ->); [lra|].
  pose proof (alpha_pos z). pose proof (Phi_range z). assert (0 < sd * alpha z) by nra. split; [nra|].
  destruct (Rle_dec 0 (counted m y - y + y / 2)); destruct m; simpl in *;
    try (unfold Rmax in *; destruct Rle_dec); try nra.
  all: pose proof (alpha_pos (- z)) as A; rewrite alpha_opp in A; try nra.
  all: pose proof (Phi_falls z 0 ltac:(nra)) as B; rewrite Phi_0 in B; nra.
Qed.

(* The share of a window's positions at which demand goes unmet. *)
Definition unmet m v Q r := (short m v r - short m v (r + Q)) / Q.

Lemma unmet_mean m v Q r : 0 < v -> 0 < Q -> exists c, r < c < r + Q /\ unmet m v Q r = beyond m v c.
Proof.
  intros P Pos. destruct (mean_value (short m v) (fun t => - beyond m v t) r (r + Q)) as (c & I & E);
    [lra|intros; now apply short_slope|].
  exists c. split; auto. unfold unmet. replace (_ - _) with (beyond m v c * Q) by lra. field. lra.
Qed.

Lemma unmet_range m v Q r : 0 < v -> 0 < Q -> 0 < unmet m v Q r < 1.
Proof. intros P Pos. destruct (unmet_mean m v Q r P Pos) as (c & _ & ->). apply Phi_range. Qed.

Lemma unmet_far m v Q r : 0 < v -> 0 < Q -> v < r -> unmet m v Q r * (r - v) < sqrt v.
Proof.
  intros P Pos L. destruct (unmet_mean m v Q r P Pos) as (c & I & ->). unfold beyond.
  pose proof (counted_above m c). destruct (deviation _ P) as (sd & Sd & -> & _).
  destruct (quotient (counted m c - v) sd) as (z & E & ->); [lra|].
  destruct (mills z ltac:(nra)) as (? & _ & _ & ?). pose proof (Phi_range z). nra.
Qed.

Lemma unmet_half m v Q r : 0 < v -> 0 < Q -> unmet m v Q r <= 1 / 2 -> v < r + Q.
Proof.
  intros P Pos. destruct (unmet_mean m v Q r P Pos) as (c & I & ->). unfold beyond. intro H.
  destruct (deviation _ P) as (sd & Sd & E & _). rewrite E in H.
  destruct (quotient (counted m c - v) sd) as (z & F & G); [lra|]. rewrite G in H.
  pose proof (Phi_falls z 0). rewrite Phi_0 in H0. assert (v <= counted m c) by nra.
  destruct m; simpl in *; unfold Rmax in *; try destruct Rle_dec; lra.
Qed.

Lemma clipping_helps v Q r : 0 < v -> 0 < Q -> unmet Printed v Q r <= unmet Untruncated v Q r.
Proof.
  intros P Pos. apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat|].
  enough (short Printed v r - short Untruncated v r <= short Printed v (r + Q) - short Untruncated v (r + Q)) by lra.
  apply (never_falls (fun t => short Printed v t - short Untruncated v t)
    (fun t => - beyond Printed v t - - beyond Untruncated v t)); [lra| |].
  - intro. apply (is_derive_minus (short Printed v)); now apply short_slope.
  - intros t _. enough (beyond Printed v t <= beyond Untruncated v t) by lra.
    apply Phi_weakly, (zed_rises Untruncated v t (Rmax t 0) P), Rmax_l.
Qed.

Lemma unmet_first m v Q r : 0 < v -> 0 < Q -> (m = Printed -> 0 <= r) ->
  unmet m v Q r = sqrt v * (alpha ((r - v) / sqrt v) - alpha ((r + Q - v) / sqrt v)) / Q.
Proof.
  intros P Pos H. unfold unmet, short. rewrite !counted_plain; auto; [field; lra|].
  intro E. specialize (H E). lra.
Qed.

Lemma unmet_balance m v Q r : 0 < v -> 0 < Q -> (m = Printed -> 0 <= r) ->
  exists k, 0 < k < 1 /\ (1 / 2 - unmet m v Q r) * sqrt v = k * (r + Q / 2 - v).
Proof.
  intros P Pos H. rewrite unmet_first by auto. destruct (deviation _ P) as (sd & Sd & -> & _).
  destruct (balance ((r + Q / 2 - v) / sd) (Q / (2 * sd))) as (k & K & E); [apply Rdiv_lt_0_compat; lra|].
  exists k. split; auto. replace (k * _) with (k * ((r + Q / 2 - v) / sd) * sd) by (field; lra).
  rewrite <- E. same_arguments. field. lra.
Qed.
