section \<open>The paper's proof system and its soundness\<close>

theory Proof_System
  imports Event_Safety
begin

context PiCore
begin

text \<open>The exit premise of the rule for iteration has the complement of the test.\<close>

inductive es_hoare :: "'env \<Rightarrow> ('l, 's, 'prog) esys \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool" for \<Gamma>
  where
    BasicEvt: "\<forall>(l, g, P)\<in>ev. rghoare_p \<Gamma> P (pre \<inter> g) rely guar post \<Longrightarrow> stable_under pre rely \<Longrightarrow>
      Id \<subseteq> guar \<Longrightarrow> es_hoare \<Gamma> (BasicEvt ev) pre rely guar post"
  | TrgEvt: "rghoare_p \<Gamma> P pre rely guar post \<Longrightarrow> es_hoare \<Gamma> (Triggered tag P) pre rely guar post"
  | AtomEvt: "\<forall>(l, g, P)\<in>ev. \<forall>V. rghoare_p \<Gamma> P (pre \<inter> g \<inter> {V}) Id UNIV ({s. (V, s) \<in> guar} \<inter> post) \<Longrightarrow>
      stable_under pre rely \<Longrightarrow> stable_under post rely \<Longrightarrow> es_hoare \<Gamma> (AtomEvt ev) pre rely guar post"
  | Seq: "es_hoare \<Gamma> S1 pre rely guar mid \<Longrightarrow> es_hoare \<Gamma> S2 mid rely guar post \<Longrightarrow>
      es_hoare \<Gamma> (EvtSeq S1 S2) pre rely guar post"
  | Choice: "es_hoare \<Gamma> S1 pre rely guar post \<Longrightarrow> es_hoare \<Gamma> S2 pre rely guar post \<Longrightarrow>
      es_hoare \<Gamma> (EvtChoice S1 S2) pre rely guar post"
  | Join: "es_hoare \<Gamma> S1 pre1 rely1 guar1 post1 \<Longrightarrow> es_hoare \<Gamma> S2 pre2 rely2 guar2 post2 \<Longrightarrow>
      guar1 \<union> guar2 \<subseteq> guar \<Longrightarrow> rely \<union> guar2 \<subseteq> rely1 \<Longrightarrow> rely \<union> guar1 \<subseteq> rely2 \<Longrightarrow> Id \<subseteq> guar \<Longrightarrow>
      es_hoare \<Gamma> (EvtJoin S1 S2) (pre1 \<inter> pre2) rely guar (post1 \<inter> post2)"
  | Iter: "es_hoare \<Gamma> S (I \<inter> b) rely guar I \<Longrightarrow> I \<inter> - b \<subseteq> post \<Longrightarrow> Id \<subseteq> guar \<Longrightarrow>
      stable_under I rely \<Longrightarrow> stable_under post rely \<Longrightarrow> es_hoare \<Gamma> (EvtIter b S) I rely guar post"
  | Conseq: "es_hoare \<Gamma> S pre' rely' guar' post' \<Longrightarrow> pre \<subseteq> pre' \<Longrightarrow> rely \<subseteq> rely' \<Longrightarrow> guar' \<subseteq> guar \<Longrightarrow>
      post' \<subseteq> post \<Longrightarrow> es_hoare \<Gamma> S pre rely guar post"

inductive par_hoare ::
    "'env \<Rightarrow> ('k \<Rightarrow> ('l, 's, 'prog) esys) \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool" for \<Gamma>
  where ParEvtSys: "\<forall>k. es_hoare \<Gamma> (Sys k) (Pre k) (Rely k) (Guar k) (Post k) \<Longrightarrow>
    \<forall>k j. k \<noteq> j \<longrightarrow> Guar k \<subseteq> Rely j \<Longrightarrow> \<forall>k. pre \<subseteq> Pre k \<Longrightarrow> \<forall>k. rely \<subseteq> Rely k \<Longrightarrow> \<forall>k. Guar k \<subseteq> guar \<Longrightarrow>
    (\<Inter>k. Post k) \<subseteq> post \<Longrightarrow> par_hoare \<Gamma> Sys pre rely guar post"

abbreviation no_contract :: "('l, 's) contract"
  where "no_contract \<equiv> \<lambda>_. (UNIV, UNIV)"

lemma rghoare_p_safe:
  assumes "rghoare_p \<Gamma> P pre rely guar post" and "s \<in> pre"
  shows "body_safe \<Gamma> rely guar post P s"
proof -
  from assms(1) have "valid (ptran \<Gamma>) {fin_com} P pre rely guar post"
    unfolding valid_def by (intro prog_validity_def rgsound_p)
  with assms(2) show ?thesis
    by (simp flip: prog_safe_iff_valid[OF progressive_ptran])
qed

lemma es_hoare_safe:
  "es_hoare \<Gamma> S pre rely guar post \<Longrightarrow> s \<in> pre \<Longrightarrow> es_safe \<Gamma> no_contract rely guar post S s"
proof (induction arbitrary: s rule: es_hoare.induct)
  case (BasicEvt ev pre rely guar post)
  show ?case
    by (rule BasicEvt_safe[where pre = pre]) (use BasicEvt in \<open>auto intro: rghoare_p_safe\<close>)
next
  case (TrgEvt P pre rely guar post tag)
  show ?case by (rule Triggered_safe[OF rghoare_p_safe[OF TrgEvt]]) auto
next
  case (AtomEvt ev pre guar post rely)
  have "t \<in> {t. (s, t) \<in> guar} \<inter> post"
    if "(l, g, P) \<in> ev" "s \<in> pre" "s \<in> g" "((P, s), (fin_com, t)) \<in> (ptran \<Gamma>)\<^sup>*" for l g P s t
  proof (rule prog_safe_result[OF that(4) rghoare_p_safe])
    show "rghoare_p \<Gamma> P (pre \<inter> g \<inter> {s}) Id UNIV ({t. (s, t) \<in> guar} \<inter> post)"
      using AtomEvt.hyps(1) that(1) by blast
  qed (use that in blast)
  with AtomEvt(2-4) show ?case by (intro AtomEvt_safe[where pre = pre]) auto
next
  case (Seq S1 pre rely guar mid S2 post)
  then show ?case by (blast intro: EvtSeq_safe)
next
  case (Choice S1 pre rely guar post S2)
  then show ?case by (blast intro: EvtChoice_safe)
next
  case (Join S1 pre1 rely1 guar1 post1 S2 pre2 rely2 guar2 post2 guar rely)
  show ?case by (rule EvtJoin_safe[OF Join.IH]) (use Join.hyps(3-6) Join.prems in auto)
next
  case (Iter S I b rely guar post)
  show ?case by (rule EvtIter_safe[OF Iter.prems Iter.IH]) (use Iter.hyps in auto)
next
  case (Conseq S pre' rely' guar' post' pre rely guar post)
  show ?case by (rule safe_mono[OF Conseq.IH]) (use Conseq.hyps Conseq.prems in auto)
qed

theorem es_sound:
  assumes "es_hoare \<Gamma> S pre rely guar post"
  shows "es_valid \<Gamma> S pre rely guar post"
proof -
  from assms have "\<forall>s\<in>pre. es_safe \<Gamma> no_contract rely guar post S s"
    by (blast intro: es_hoare_safe)
  then show ?thesis
    unfolding es_valid_def safe_iff_valid[OF progressive_es_tran] ..
qed

theorem par_sound:
  assumes "par_hoare \<Gamma> Sys pre rely guar post"
  shows "par_valid \<Gamma> Sys pre rely guar post"
  using assms
proof cases
  case (ParEvtSys Pre Rely Guar Post)
  have "par_safe \<Gamma> no_contract rely guar post Sys s" if "s \<in> pre" for s
    by (rule Par_safe[where K = UNIV and Rely = Rely and Guar = Guar and Post = Post])
      (use ParEvtSys that in \<open>blast intro: es_hoare_safe\<close>)+
  then show ?thesis using par_safe_iff by blast
qed

lemma par_valid_preserves:
  assumes "par_valid \<Gamma> Sys init rely guar post"
    and "init \<subseteq> I" and "stable_under I rely" and "stable_under I guar"
  shows "preserves \<Gamma> Sys init rely I"
  using valid_invariant[OF assms[unfolded par_valid_def]] by (simp add: preserves_def)

theorem invariant_verification:
  assumes "par_hoare \<Gamma> Sys init rely guar post"
    and "init \<subseteq> I" and "stable_under I rely" and "stable_under I guar"
  shows "preserves \<Gamma> Sys init rely I"
  using par_sound[OF assms(1)] assms(2-4) by (rule par_valid_preserves)

end

end
