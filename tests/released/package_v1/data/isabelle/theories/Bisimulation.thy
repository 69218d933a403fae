section \<open>Bisimulation and trace equivalence along a translation\<close>

theory Bisimulation
  imports Computations
begin

inductive trace :: "('c, 's, 'a) steps \<Rightarrow> 'c \<Rightarrow> 's \<Rightarrow> ('a \<times> 'c \<times> 's) list \<Rightarrow> bool" for step
  where
    stop: "trace step c s []"
  | more: "step c s a c' t \<Longrightarrow> trace step c' t xs \<Longrightarrow> trace step c s ((a, c', t) # xs)"

lemma trace_simps [simp]:
  "trace step c s []"
  "trace step c s ((a, c', t) # xs) \<longleftrightarrow> step c s a c' t \<and> trace step c' t xs"
  by (auto intro: trace.intros elim: trace.cases)

text \<open>Two languages over the same states, and any translation of programs and actions, right or wrong.\<close>

locale translation =
  fixes source :: "('c, 's, 'a) steps" and target :: "('d, 's, 'b) steps"
    and program :: "'c \<Rightarrow> 'd" and action :: "'a \<Rightarrow> 'b"
begin

text \<open>Each side can answer each step of the other, and stay in the relation.\<close>

definition matches :: "('c \<Rightarrow> 'd \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> 'c \<Rightarrow> 'd \<Rightarrow> 's \<Rightarrow> bool"
  where "matches R c d s \<longleftrightarrow>
    (\<forall>a c' t. source c s a c' t \<longrightarrow> (\<exists>d'. target d s (action a) d' t \<and> R c' d' t)) \<and>
    (\<forall>b d' t. target d s b d' t \<longrightarrow> (\<exists>a c'. b = action a \<and> source c s a c' t \<and> R c' d' t))"

lemma matches_mono: "(\<And>c d s. R c d s \<longrightarrow> R' c d s) \<Longrightarrow> matches R c d s \<longrightarrow> matches R' c d s"
  unfolding matches_def by meson

coinductive bisimilar :: "'c \<Rightarrow> 'd \<Rightarrow> 's \<Rightarrow> bool"
  where bisimilar: "d = program c \<Longrightarrow> matches bisimilar c d s \<Longrightarrow> bisimilar c d s"
  monos matches_mono

abbreviation translated :: "('a \<times> 'c \<times> 's) list \<Rightarrow> ('b \<times> 'd \<times> 's) list"
  where "translated \<equiv> map (\<lambda>(a, c, s). (action a, program c, s))"

definition trace_equivalent :: "'c \<Rightarrow> 'd \<Rightarrow> 's \<Rightarrow> bool"
  where "trace_equivalent c d s \<longleftrightarrow> d = program c \<and>
    (\<forall>xs. trace source c s xs \<longrightarrow> trace target d s (translated xs)) \<and>
    (\<forall>ys. trace target d s ys \<longrightarrow> (\<exists>xs. trace source c s xs \<and> ys = translated xs))"

lemma bisimilar_program: "bisimilar c d s \<Longrightarrow> d = program c"
  by (erule bisimilar.cases) simp

lemma bisimilar_matches: "bisimilar c d s \<Longrightarrow> matches bisimilar c d s"
  by (erule bisimilar.cases) simp

lemma bisimilar_forward:
  assumes "bisimilar c d s" and "source c s a c' t"
  shows "target d s (action a) (program c') t \<and> bisimilar c' (program c') t"
  using bisimilar_matches[OF assms(1)] assms(2) bisimilar_program unfolding matches_def by metis

lemma bisimilar_backward:
  assumes "bisimilar c d s" and "target d s b d' t"
  obtains a c' where "b = action a" and "d' = program c'" and "source c s a c' t" and "bisimilar c' d' t"
  using bisimilar_matches[OF assms(1)] assms(2) bisimilar_program unfolding matches_def by metis

lemma trace_forward: "trace source c s xs \<Longrightarrow> bisimilar c d s \<Longrightarrow> trace target d s (translated xs)"
  by (induction arbitrary: d rule: trace.induct) (auto dest: bisimilar_forward)

lemma trace_backward: "trace target d s ys \<Longrightarrow> bisimilar c d s \<Longrightarrow> \<exists>xs. trace source c s xs \<and> ys = translated xs"
proof (induction arbitrary: c rule: trace.induct)
  case (stop d s)
  show ?case by simp
next
  case (more d s b d' t ys)
  from more.prems more.hyps(1) obtain a c'
    where first: "b = action a" "d' = program c'" "source c s a c' t" and "bisimilar c' d' t"
    by (rule bisimilar_backward)
  with more.IH obtain xs where "trace source c' t xs" and "ys = translated xs"
    by blast
  with first show ?case
    by (intro exI[of _ "(a, c', t) # xs"]) simp
qed

theorem bisimulation_sound: "bisimilar c d s \<Longrightarrow> trace_equivalent c d s"
  unfolding trace_equivalent_def using bisimilar_program trace_forward trace_backward by blast

text \<open>The converse holds in general only if the translation is injective.\<close>

lemma equivalent_backward:
  assumes "trace_equivalent c d s" and "trace target d s ys"
  obtains xs where "trace source c s xs" and "ys = translated xs"
  using assms unfolding trace_equivalent_def by metis

lemma trace_equivalent_step:
  assumes "inj program" and equivalent: "trace_equivalent c d s" and step: "source c s a c' t"
  shows "trace_equivalent c' (program c') t"
proof -
  have forward: "trace target d s (translated ((a, c', t) # xs))" if "trace source c' t xs" for xs
    using equivalent step that unfolding trace_equivalent_def by (meson trace.more)
  moreover have "\<exists>xs. trace source c' t xs \<and> ys = translated xs" if "trace target (program c') t ys" for ys
  proof -
    from forward[of "[]"] that have "trace target d s ((action a, program c', t) # ys)"
      by simp
    with equivalent obtain xs where "trace source c s xs" and "(action a, program c', t) # ys = translated xs"
      by (rule equivalent_backward)
    with \<open>inj program\<close> show ?thesis
      by (auto simp: inj_eq)
  qed
  ultimately show ?thesis
    by (simp add: trace_equivalent_def)
qed

lemma trace_equivalent_first:
  assumes "trace_equivalent c d s"
  shows "target d s b d' t \<longleftrightarrow> (\<exists>a c'. b = action a \<and> d' = program c' \<and> source c s a c' t)"
proof
  assume "target d s b d' t"
  then have "trace target d s [(b, d', t)]" by simp
  with assms obtain xs where "trace source c s xs" and "[(b, d', t)] = translated xs"
    by (rule equivalent_backward)
  then show "\<exists>a c'. b = action a \<and> d' = program c' \<and> source c s a c' t" by fastforce
next
  assume "\<exists>a c'. b = action a \<and> d' = program c' \<and> source c s a c' t"
  then obtain a c' where translation: "b = action a" "d' = program c'" and "trace source c s [(a, c', t)]"
    by auto
  with assms have "trace target d s (translated [(a, c', t)])"
    unfolding trace_equivalent_def by blast
  with translation show "target d s b d' t" by simp
qed

theorem bisimulation_complete:
  assumes "inj program" and "trace_equivalent c d s"
  shows "bisimilar c d s"
  using assms(2)
proof (coinduction arbitrary: c d s)
  case (bisimilar c d s)
  then have "d = program c" by (simp add: trace_equivalent_def)
  moreover have "matches trace_equivalent c d s"
    unfolding matches_def trace_equivalent_first[OF bisimilar]
    using trace_equivalent_step[OF assms(1) bisimilar] by blast
  ultimately show ?case
    by (auto elim!: matches_mono[THEN mp, rotated])
qed

end

text \<open>A translation that matches every step needs no injectivity.\<close>

locale exact_translation = translation +
  assumes target_step_iff:
    "target (program c) s b d t \<longleftrightarrow> (\<exists>a c'. b = action a \<and> d = program c' \<and> source c s a c' t)"
begin

theorem program_bisimilar: "bisimilar c (program c) s"
  by (coinduction arbitrary: c s) (simp add: matches_def target_step_iff, blast)

theorem bisimilar_iff_trace_equivalent: "bisimilar c d s \<longleftrightarrow> trace_equivalent c d s"
  using bisimulation_sound program_bisimilar by (metis trace_equivalent_def)

end

end
