section \<open>CSimpl: rely-guarantee rules\<close>

theory CSimpl_Rules
  imports CSimpl_Semantics
begin

subsection \<open>Safety for a number of steps\<close>

text \<open>Counting steps justifies recursion: a call is safe for one step more than its body.
  @{term Q} and @{term A} are the normal and the abrupt postcondition. No fault is excused.\<close>

context
  fixes \<Gamma> :: "('v, 'p, 'f) procedures" and R G :: "'v \<Rightarrow> 'v \<Rightarrow> bool"
begin

primrec safe_for :: "('v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> nat \<Rightarrow> ('v, 'p, 'f) csimpl \<Rightarrow> 'v \<Rightarrow> bool"
  where
    "safe_for Q A 0 c s \<longleftrightarrow> True"
  | "safe_for Q A (Suc n) c s \<longleftrightarrow> (c = Skip \<longrightarrow> Q s) \<and> (c = Throw \<longrightarrow> A s) \<and>
      (\<forall>t. R s t \<longrightarrow> safe_for Q A n c t) \<and>
      (\<forall>c' y. ((c, Normal s), (c', y)) \<in> csimpl_step \<Gamma> \<longrightarrow> (\<exists>t. y = Normal t \<and> G s t \<and> safe_for Q A n c' t))"

lemma safe_for_fewer: "safe_for Q A n c s \<Longrightarrow> m \<le> n \<Longrightarrow> safe_for Q A m c s"
proof (induction m arbitrary: n c s)
  case (Suc m)
  then obtain k where "n = Suc k" and "m \<le> k" by (cases n) auto
  with Suc.prems(1) Suc.IH[of k] show ?case by simp blast
qed simp

lemma safe_for_Suc: "safe_for Q A (Suc n) c s \<Longrightarrow> safe_for Q A n c s"
  by (erule safe_for_fewer) simp

lemma safe_for_waiting:
  assumes "P s" and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t"
    and "\<And>s. P s \<Longrightarrow> (c = Skip \<longrightarrow> Q s) \<and> (c = Throw \<longrightarrow> A s)"
    and "\<And>m s c' y. m < n \<Longrightarrow> P s \<Longrightarrow> ((c, Normal s), (c', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow>
      \<exists>t. y = Normal t \<and> G s t \<and> safe_for Q A m c' t"
  shows "safe_for Q A n c s"
  using assms(1,4)
proof (induction n arbitrary: s)
  case (Suc n)
  have "safe_for Q A n c t" if "R s t" for t
    by (rule Suc.IH) (use Suc.prems stable that in \<open>blast intro: less_SucI\<close>)+
  with Suc.prems(1) Suc.prems(2)[of n s] assms(3) show ?case by simp
qed simp

lemma safe_for_Skip: "Q s \<Longrightarrow> (\<And>s t. Q s \<and> R s t \<longrightarrow> Q t) \<Longrightarrow> safe_for Q A n Skip s"
  by (rule safe_for_waiting[where P = Q]) auto

lemma safe_for_Throw: "A s \<Longrightarrow> (\<And>s t. A s \<and> R s t \<longrightarrow> A t) \<Longrightarrow> safe_for Q A n Throw s"
  by (rule safe_for_waiting[where P = A]) auto

lemma safe_for_Skip_cong: "safe_for Q A' n Skip s \<Longrightarrow> safe_for Q A n Skip s"
  and safe_for_Throw_cong: "safe_for Q' A n Throw s \<Longrightarrow> safe_for Q A n Throw s"
  by (induction n arbitrary: s) auto

lemma safe_for_Seq:
  assumes "safe_for M A n c1 s" and "\<And>m t. m < n \<Longrightarrow> M t \<Longrightarrow> safe_for Q A m c2 t" and refl: "\<And>s. G s s"
  shows "safe_for Q A n (Seq c1 c2) s"
  using assms(1,2)
proof (induction n arbitrary: c1 s)
  case (Suc n)
  have IH: "safe_for Q A n (Seq d c2) t" if "safe_for M A n d t" for d t
    using that by (rule Suc.IH) (simp add: Suc.prems(2))
  have "\<exists>t. y = Normal t \<and> G s t \<and> safe_for Q A n c' t"
    if "((Seq c1 c2, Normal s), (c', y)) \<in> csimpl_step \<Gamma>" for c' y
    using that
  proof (cases rule: Seq_stepE)
    case (inside c1')
    with Suc.prems(1) IH show ?thesis by simp blast
  next
    case skip
    with Suc.prems refl show ?thesis by simp
  next
    case throw
    with safe_for_Suc[OF Suc.prems(1)] refl show ?thesis by (simp add: safe_for_Throw_cong)
  qed
  with Suc.prems(1) IH show ?case by simp
qed simp

lemma safe_for_Catch:
  assumes "safe_for Q M n c1 s" and "\<And>t. M t \<Longrightarrow> safe_for Q A n c2 t" and refl: "\<And>s. G s s"
  shows "safe_for Q A n (Catch c1 c2) s"
  using assms(1,2)
proof (induction n arbitrary: c1 s)
  case (Suc n)
  note handler = safe_for_Suc[OF Suc.prems(2)]
  have IH: "safe_for Q A n (Catch d c2) t" if "safe_for Q M n d t" for d t
    using that handler by (rule Suc.IH)
  have "\<exists>t. y = Normal t \<and> G s t \<and> safe_for Q A n c' t"
    if "((Catch c1 c2, Normal s), (c', y)) \<in> csimpl_step \<Gamma>" for c' y
    using that
  proof (cases rule: Catch_stepE)
    case (inside c1')
    with Suc.prems(1) IH show ?thesis by simp blast
  next
    case skip
    with safe_for_Suc[OF Suc.prems(1)] refl show ?thesis by (simp add: safe_for_Skip_cong)
  next
    case throw
    with Suc.prems(1) handler refl show ?thesis by simp
  qed
  with Suc.prems(1) IH show ?case by simp
qed simp

definition always_safe :: "('v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> ('v, 'p, 'f) csimpl \<Rightarrow> 'v \<Rightarrow> bool"
  where "always_safe Q A c s \<longleftrightarrow> (\<forall>n. safe_for Q A n c s)"

lemma
  assumes "always_safe Q A c s"
  shows always_safe_Skip: "c = Skip \<Longrightarrow> Q s"
    and always_safe_Throw: "c = Throw \<Longrightarrow> A s"
    and always_safe_env: "R s t \<Longrightarrow> always_safe Q A c t"
    and always_safe_step: "((c, Normal s), (c', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow>
      \<exists>t. y = Normal t \<and> G s t \<and> always_safe Q A c' t"
proof -
  have all: "safe_for Q A (Suc n) c s" for n
    using assms unfolding always_safe_def by blast
  then show "c = Skip \<Longrightarrow> Q s" and "c = Throw \<Longrightarrow> A s" and "R s t \<Longrightarrow> always_safe Q A c t"
    by (simp_all add: always_safe_def)
  assume "((c, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  with all have "\<exists>t. y = Normal t \<and> G s t \<and> safe_for Q A n c' t" for n by simp
  then show "\<exists>t. y = Normal t \<and> G s t \<and> always_safe Q A c' t"
    unfolding always_safe_def by (cases y) auto
qed

lemma always_safe_steps:
  assumes "((c, Normal s), (c', y)) \<in> (csimpl_step \<Gamma>)\<^sup>*" and "always_safe Q A c s"
  shows "\<exists>t. y = Normal t \<and> always_safe Q A c' t"
  using assms by (induction rule: rtrancl_induct2) (blast dest: always_safe_step)+

end

lemma safe_for_mono:
  assumes "safe_for \<Gamma> R' G' Q' A' n c s" and "\<And>s t. R s t \<longrightarrow> R' s t" and "\<And>s t. G' s t \<longrightarrow> G s t"
    and "\<And>s. Q' s \<longrightarrow> Q s" and "\<And>s. A' s \<longrightarrow> A s"
  shows "safe_for \<Gamma> R G Q A n c s"
  using assms(1)
proof (induction n arbitrary: c s)
  case (Suc n)
  with assms(2-5) show ?case by simp meson
qed simp


subsection \<open>Judgements and procedures\<close>

type_synonym ('v, 'p) procedure_spec =
  "'p \<times> ('v \<Rightarrow> bool) \<times> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<times> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<times> ('v \<Rightarrow> bool) \<times> ('v \<Rightarrow> bool)"

definition bodies_safe_for :: "('v, 'p, 'f) procedures \<Rightarrow> ('v, 'p) procedure_spec set \<Rightarrow> nat \<Rightarrow> bool"
  where "bodies_safe_for \<Gamma> \<Theta> n \<longleftrightarrow>
    (\<forall>(p, P, R, G, Q, A)\<in>\<Theta>. \<exists>c. \<Gamma> p = Some c \<and> (\<forall>s. P s \<longrightarrow> safe_for \<Gamma> R G Q A n c s))"

text \<open>The judgement may assume the specifications @{term \<Theta>}, but only for fewer steps.\<close>

definition "csimpl_sat \<Gamma> \<Theta> c P R G Q A \<longleftrightarrow>
  (\<forall>n s. (\<forall>m<n. bodies_safe_for \<Gamma> \<Theta> m) \<longrightarrow> P s \<longrightarrow> safe_for \<Gamma> R G Q A n c s)"

definition "csimpl_valid \<Gamma> c P R G Q A \<longleftrightarrow> (\<forall>s. P s \<longrightarrow> always_safe \<Gamma> R G Q A c s)"

definition "bodies_meet \<Gamma> \<Theta> X \<longleftrightarrow>
  (\<forall>(p, P, R, G, Q, A)\<in>X. \<exists>c. \<Gamma> p = Some c \<and> csimpl_sat \<Gamma> \<Theta> c P R G Q A)"

definition procedure_specs :: "('x \<Rightarrow> 'p) \<Rightarrow> ('x \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('x \<Rightarrow> 'v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow>
    ('x \<Rightarrow> 'v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('x \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('x \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v, 'p) procedure_spec set"
  where "procedure_specs p P R G Q A = range (\<lambda>x. (p x, P x, R x, G x, Q x, A x))"

lemma procedure_specs_member: "(p x, P x, R x, G x, Q x, A x) \<in> procedure_specs p P R G Q A"
  by (simp add: procedure_specs_def)

lemma bodies_meet_empty: "bodies_meet \<Gamma> \<Theta> {}"
  by (simp add: bodies_meet_def)

lemma bodies_meet_Un: "bodies_meet \<Gamma> \<Theta> X \<Longrightarrow> bodies_meet \<Gamma> \<Theta> Y \<Longrightarrow> bodies_meet \<Gamma> \<Theta> (X \<union> Y)"
  by (simp add: bodies_meet_def ball_Un)

lemma bodies_meet_specs:
  assumes "\<And>x. csimpl_sat \<Gamma> \<Theta> (c x) (P x) (R x) (G x) (Q x) (A x)" and "\<And>x. \<Gamma> (p x) = Some (c x)"
  shows "bodies_meet \<Gamma> \<Theta> (procedure_specs p P R G Q A)"
  using assms by (simp add: bodies_meet_def procedure_specs_def)

lemma csimpl_satI:
  "(\<And>n s. \<forall>m<n. bodies_safe_for \<Gamma> \<Theta> m \<Longrightarrow> P s \<Longrightarrow> safe_for \<Gamma> R G Q A n c s) \<Longrightarrow> csimpl_sat \<Gamma> \<Theta> c P R G Q A"
  by (simp add: csimpl_sat_def)

lemma csimpl_satD:
  "csimpl_sat \<Gamma> \<Theta> c P R G Q A \<Longrightarrow> \<forall>m<n. bodies_safe_for \<Gamma> \<Theta> m \<Longrightarrow> k \<le> n \<Longrightarrow> P s \<Longrightarrow> safe_for \<Gamma> R G Q A k c s"
  by (simp add: csimpl_sat_def)

theorem csimpl_sound:
  assumes "csimpl_sat \<Gamma> \<Theta> c P R G Q A" and meet: "bodies_meet \<Gamma> \<Theta> \<Theta>"
  shows "csimpl_valid \<Gamma> c P R G Q A"
proof -
  have "bodies_safe_for \<Gamma> \<Theta> n" for n
  proof (induction n rule: less_induct)
    case (less n)
    then have earlier: "\<forall>m<n. bodies_safe_for \<Gamma> \<Theta> m" by blast
    have "\<exists>c. \<Gamma> p = Some c \<and> (\<forall>s. P s \<longrightarrow> safe_for \<Gamma> R G Q A n c s)" if "(p, P, R, G, Q, A) \<in> \<Theta>" for p P R G Q A
      using bspec[OF meet[unfolded bodies_meet_def] that]
      by (auto intro: csimpl_satD[OF _ earlier order_refl])
    then show ?case by (auto simp: bodies_safe_for_def)
  qed
  with assms(1) show ?thesis
    by (simp add: csimpl_sat_def csimpl_valid_def always_safe_def)
qed

text \<open>All commands but @{const Skip}, @{const Throw}, @{const Seq} and @{const Catch} are proved by
  looking at their first step.\<close>

lemma csimpl_sat_by_step:
  assumes "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "c \<noteq> Skip" and "c \<noteq> Throw"
    and step: "\<And>n s c' y. \<forall>m\<le>n. bodies_safe_for \<Gamma> \<Theta> m \<Longrightarrow> P s \<Longrightarrow> ((c, Normal s), (c', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow>
      \<exists>t. y = Normal t \<and> G s t \<and> safe_for \<Gamma> R G Q A n c' t"
  shows "csimpl_sat \<Gamma> \<Theta> c P R G Q A"
proof (rule csimpl_satI)
  fix n s
  assume bodies: "\<forall>m<n. bodies_safe_for \<Gamma> \<Theta> m" and "P s"
  from \<open>P s\<close> assms(1) show "safe_for \<Gamma> R G Q A n c s"
    by (rule safe_for_waiting[where P = P]) (use bodies in \<open>simp_all add: assms(2,3) step\<close>)
qed

lemma csimpl_sat_then:
  "csimpl_sat \<Gamma> \<Theta> c P R G Q A \<Longrightarrow> \<forall>m\<le>n. bodies_safe_for \<Gamma> \<Theta> m \<Longrightarrow> P s \<Longrightarrow> safe_for \<Gamma> R G Q A n c s"
  by (simp add: csimpl_sat_def)


subsection \<open>Commands that others may interrupt\<close>

lemma CSimpl_Skip:
  "(\<And>s. P s \<longrightarrow> Q s) \<Longrightarrow> (\<And>s t. Q s \<and> R s t \<longrightarrow> Q t) \<Longrightarrow> csimpl_sat \<Gamma> \<Theta> Skip P R G Q A"
  by (intro csimpl_satI safe_for_Skip) auto

lemma CSimpl_Throw:
  "(\<And>s. P s \<longrightarrow> A s) \<Longrightarrow> (\<And>s t. A s \<and> R s t \<longrightarrow> A t) \<Longrightarrow> csimpl_sat \<Gamma> \<Theta> Throw P R G Q A"
  by (intro csimpl_satI safe_for_Throw) auto

lemma CSimpl_Basic:
  assumes "\<And>s. P s \<longrightarrow> Q (f s)" and "\<And>s. P s \<longrightarrow> G s (f s)"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "csimpl_sat \<Gamma> \<Theta> (Basic f) P R G Q A"
  by (rule csimpl_sat_by_step, fact stable)
    (use assms(1,2) in \<open>auto elim!: csimpl_stepE intro: safe_for_Skip[where Q = Q and R = R, OF _ stable(2)]\<close>)

lemma CSimpl_Spec:
  assumes "\<And>s. P s \<longrightarrow> (\<exists>w. r w s)" and "\<And>w s. P s \<and> r w s \<longrightarrow> Q (f w s)"
    and "\<And>w s. P s \<and> r w s \<longrightarrow> G s (f w s)"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t"
  shows "csimpl_sat \<Gamma> \<Theta> (havoc r f) P R G Q A"
  unfolding havoc_def
  by (rule csimpl_sat_by_step, fact stable)
    (use assms(1-3) in \<open>fastforce elim!: csimpl_stepE
      intro!: safe_for_Skip[where Q = Q and R = R, OF _ stable(2)]\<close>)+

lemma CSimpl_Seq:
  assumes "csimpl_sat \<Gamma> \<Theta> c1 P R G M A" and "csimpl_sat \<Gamma> \<Theta> c2 M R G Q A" and "\<And>s. G s s"
  shows "csimpl_sat \<Gamma> \<Theta> (Seq c1 c2) P R G Q A"
  by (rule csimpl_satI, rule safe_for_Seq[where M = M]) (use assms in \<open>simp_all add: csimpl_sat_def\<close>)

lemma CSimpl_Catch:
  assumes "csimpl_sat \<Gamma> \<Theta> c1 P R G Q M" and "csimpl_sat \<Gamma> \<Theta> c2 M R G Q A" and "\<And>s. G s s"
  shows "csimpl_sat \<Gamma> \<Theta> (Catch c1 c2) P R G Q A"
  by (rule csimpl_satI, rule safe_for_Catch[where M = M]) (use assms in \<open>simp_all add: csimpl_sat_def\<close>)

lemma CSimpl_Cond:
  assumes "csimpl_sat \<Gamma> \<Theta> c1 (\<lambda>s. P s \<and> b s) R G Q A" and "csimpl_sat \<Gamma> \<Theta> c2 (\<lambda>s. P s \<and> \<not> b s) R G Q A"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and refl: "\<And>s. G s s"
  shows "csimpl_sat \<Gamma> \<Theta> (Cond (Collect b) c1 c2) P R G Q A"
  by (rule csimpl_sat_by_step, fact stable)
    (auto elim!: csimpl_stepE intro: refl assms(1,2)[THEN csimpl_sat_then])

lemma CSimpl_Guard:
  assumes "csimpl_sat \<Gamma> \<Theta> c (\<lambda>s. P s \<and> b s) R G Q A" and "\<And>s. P s \<longrightarrow> b s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and refl: "\<And>s. G s s"
  shows "csimpl_sat \<Gamma> \<Theta> (Guard fault (Collect b) c) P R G Q A"
  by (rule csimpl_sat_by_step, fact stable)
    (use assms(2) in \<open>auto elim!: csimpl_stepE intro: refl csimpl_sat_then[OF assms(1)]\<close>)

lemma CSimpl_DynCom:
  assumes "\<And>V. csimpl_sat \<Gamma> \<Theta> (c V) (\<lambda>s. P s \<and> E V s) R G Q A"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. G s s" and "\<And>s. E s s"
  shows "csimpl_sat \<Gamma> \<Theta> (DynCom c) P R G Q A"
  by (rule csimpl_sat_by_step, fact stable)
    (auto elim!: csimpl_stepE intro: assms(3,4) csimpl_sat_then[OF assms(1)])

lemma CSimpl_Call:
  assumes stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and refl: "\<And>s. G s s" and spec: "(p, P, R, G, Q, A) \<in> \<Theta>"
  shows "csimpl_sat \<Gamma> \<Theta> (Call p) (\<lambda>s. F \<and> P s) R G (\<lambda>s. F \<and> Q s) (\<lambda>s. F \<and> A s)"
proof -
  have "csimpl_sat \<Gamma> \<Theta> (Call p) P R G Q A"
  proof (rule csimpl_sat_by_step)
    fix n s c' y
    assume "\<forall>m\<le>n. bodies_safe_for \<Gamma> \<Theta> m" and "P s" and step: "((Call p, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
    then have "bodies_safe_for \<Gamma> \<Theta> n" by simp
    with spec \<open>P s\<close> obtain c where "\<Gamma> p = Some c" and "safe_for \<Gamma> R G Q A n c s"
      unfolding bodies_safe_for_def by fast
    with step refl show "\<exists>t. y = Normal t \<and> G s t \<and> safe_for \<Gamma> R G Q A n c' t"
      by (auto elim!: csimpl_stepE)
  qed (fact stable, simp_all)
  then show ?thesis by (cases F) (simp_all add: csimpl_sat_def)
qed

lemma CSimpl_While:
  assumes body: "csimpl_sat \<Gamma> \<Theta> c (\<lambda>s. P s \<and> b s) R G P A" and exit: "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and refl: "\<And>s. G s s"
  shows "csimpl_sat \<Gamma> \<Theta> (While (Collect b) c) P R G Q A"
proof (rule csimpl_satI)
  show "safe_for \<Gamma> R G Q A n (While (Collect b) c) s" if "\<forall>m<n. bodies_safe_for \<Gamma> \<Theta> m" and "P s" for n s
    using that
  proof (induction n arbitrary: s rule: less_induct)
    case (less n)
    have again: "safe_for \<Gamma> R G Q A m (Seq c (While (Collect b) c)) s" if "m < n" and "P s" and "b s" for m s
      by (rule safe_for_Seq[OF csimpl_satD[OF body less.prems(1)] less.IH])
        (use that less.prems(1) refl in auto)
    show ?case
      by (rule safe_for_waiting[where P = P], fact, fact stable)
        (use exit in \<open>auto elim!: csimpl_stepE
          intro: refl again safe_for_Skip[where Q = Q and R = R, OF _ stable(2)]\<close>)
  qed
qed

lemma CSimpl_Conseq:
  assumes "csimpl_sat \<Gamma> \<Theta> c P' R' G' Q' A'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s t. R s t \<longrightarrow> R' s t"
    and "\<And>s t. G' s t \<longrightarrow> G s t" and "\<And>s. Q' s \<longrightarrow> Q s" and "\<And>s. A' s \<longrightarrow> A s"
  shows "csimpl_sat \<Gamma> \<Theta> c P R G Q A"
  by (rule csimpl_satI, rule safe_for_mono[OF csimpl_satD[OF assms(1) _ order_refl]])
    (use assms(2-6) in auto)

lemma CSimpl_Exists:
  "(\<And>x. csimpl_sat \<Gamma> \<Theta> c (P x) R G Q A) \<Longrightarrow> csimpl_sat \<Gamma> \<Theta> c (\<lambda>s. \<exists>x. P x s) R G Q A"
  unfolding csimpl_sat_def by blast

lemma CSimpl_WhileDecreases:
  fixes v :: "'v \<Rightarrow> int"
  assumes "\<And>a. csimpl_sat \<Gamma> \<Theta> c (\<lambda>s. P s \<and> b s \<and> v s = a) R G (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a)) A"
    and "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "csimpl_sat \<Gamma> \<Theta> (While (Collect b) c) P R G Q A"
proof (rule CSimpl_While)
  have "csimpl_sat \<Gamma> \<Theta> c (\<lambda>s. P s \<and> b s \<and> v s = a) R G P A" for a
    by (rule CSimpl_Conseq[OF assms(1)[of a]]) auto
  then show "csimpl_sat \<Gamma> \<Theta> c (\<lambda>s. P s \<and> b s) R G P A"
    unfolding csimpl_sat_def by blast
qed (fact assms)+

lemma csimpl_await_sat:
  assumes body: "\<And>s. P s \<Longrightarrow> b s \<Longrightarrow>
      always_safe \<Gamma> (\<lambda>_ _. False) (\<lambda>_ _. True) (\<lambda>t. Q t \<and> G s t) (\<lambda>t. A t \<and> G s t) c s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" "\<And>s t. A s \<and> R s t \<longrightarrow> A t"
  shows "csimpl_sat \<Gamma> \<Theta> (Await (Collect b) c) P R G Q A"
proof (rule csimpl_sat_by_step)
  fix n s c' y
  assume "P s" and "((Await (Collect b) c, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  then have "b s" and run: "((c, Normal s), (c', y)) \<in> (csimpl_step \<Gamma>)\<^sup>*" and "c' = Skip \<or> c' = Throw"
    by (auto elim!: csimpl_stepE)
  with always_safe_steps[OF run body[OF \<open>P s\<close>]]
  obtain t where "y = Normal t" and "G s t" and "c' = Skip \<and> Q t \<or> c' = Throw \<and> A t"
    by (blast dest: always_safe_Skip always_safe_Throw)
  with safe_for_Skip[where Q = Q and R = R, OF _ stable(2)]
    safe_for_Throw[where A = A and R = R, OF _ stable(3)]
  show "\<exists>t. y = Normal t \<and> G s t \<and> safe_for \<Gamma> R G Q A n c' t" by blast
qed (fact stable, simp_all)

lemma CSimpl_AwaitBasic:
  assumes "\<And>s. P s \<and> b s \<longrightarrow> Q (f s)" and "\<And>s. P s \<and> b s \<longrightarrow> G s (f s)"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t"
  shows "csimpl_sat \<Gamma> \<Theta> (Await (Collect b) (Basic f)) P R G Q A"
proof -
  have "c' = Skip \<and> y = Normal (f s)"
    if "((Basic f, Normal s), (c', y)) \<in> (csimpl_step \<Gamma>)\<^sup>*" and "c' \<noteq> Basic f" for s c' y
    using that(1)
    by (rule converse_rtranclE2) (use that(2) in \<open>auto elim!: csimpl_stepE elim: converse_rtranclE\<close>)
  then have "b s \<and> c' = Skip \<and> y = Normal (f s)"
    if "((Await (Collect b) (Basic f), Normal s), (c', y)) \<in> csimpl_step \<Gamma>" for s c' y
    using that by (elim csimpl_stepE) blast+
  with assms(1,2) safe_for_Skip[where Q = Q and R = R, OF _ stable(2)] show ?thesis
    by (intro csimpl_sat_by_step stable) blast+
qed

end
