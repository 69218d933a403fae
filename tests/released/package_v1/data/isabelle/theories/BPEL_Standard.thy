section \<open>Where the semantics follows the standard and not the paper\<close>

theory BPEL_Standard
  imports BPEL_Compile
begin

subsection \<open>Loops\<close>

lemma repeat_until_stops_when_true:
  assumes "bpel_step A s l Done t" and "condition t"
  obtains B where "bpel_step (repeat_until A condition) s l B t"
    and "\<And>l' X r. bpel_step B t l' X r \<longleftrightarrow> l' = None \<and> X = Done \<and> r = t"
  using assms by (intro that[of "WhileDo (\<lambda>s. \<not> condition s) A"]) (auto simp: repeat_until_def bpel_step_iff)

lemma repeat_until_repeats_when_false:
  assumes "bpel_step A s l Done t" and "\<not> condition t"
  obtains B where "bpel_step (repeat_until A condition) s l B t"
    and "\<And>l' X r. bpel_step B t l' X r \<longleftrightarrow> l' = None \<and> X = repeat_until A condition \<and> r = t"
  using assms by (intro that[of "WhileDo (\<lambda>s. \<not> condition s) A"]) (auto simp: repeat_until_def bpel_step_iff)

lemma finished_operand_goes_on: "bpel_step (Sequence Done B) s l X t \<longleftrightarrow> l = None \<and> X = B \<and> t = s"
  by (auto simp: bpel_step_iff)


subsection \<open>Time\<close>

lemma alarm_not_before_deadline:
  assumes "bpel_step (Pick (OnAlarm name unlinked (Deadline clock deadline guard update) A)) s l B t"
    and "\<And>now r. value_of clock (store clock now r) = now"
  shows "deadline s \<le> value_of clock t" and "value_of clock s \<le> value_of clock t"
  using assms by (auto simp: bpel_step_iff handler_step_iff fire_def unlinked_def)

lemma deadline_passes: "guard s \<Longrightarrow> \<exists>t. expires (Deadline clock deadline guard update) s t"
  by (auto intro!: exI[of _ "max (value_of clock s) (deadline s)"])


subsection \<open>Links and faults\<close>

lemma unset_link_holds_back: "l \<in> set (targets ls) \<Longrightarrow> value_of l s = None \<Longrightarrow> \<not> ready ls s"
  by (force simp: ready_def list_all_iff)

lemma false_link_does_not_hold_back: "value_of l s = Some False \<Longrightarrow> ready (Links [l] (\<lambda>_. True) []) s"
  by (auto simp: ready_def)

lemma false_transition_sets_link: "\<not> condition s \<Longrightarrow> fire (Links ts j [(l, condition)]) s = store l (Some False) s"
  by (simp add: fire_def)

lemma handler_before_links:
  assumes "sources ls \<noteq> []" and "A \<noteq> Done"
  shows "catch_step ls (OnFault name fault effect A update) s l B t \<longleftrightarrow>
    ready ls s \<and> performs effect s t \<and> l = Faulted name fault \<and>
    B = Sequence A (Empty name (outgoing ls) (without_input (\<lambda>_. True) update))"
  using assms by (auto simp: catch_step_iff handling_def)


subsection \<open>Labels\<close>

text \<open>The paper's labels confuse these two activities. Structured ones tell them apart.\<close>

lemma structured_labels_differ:
  "compile id (Reply name (Operation ''a'' ''bc'') ls (without_input guard update)) \<noteq>
    compile id (Reply name (Operation ''ab'' ''c'') ls (without_input guard update))"
  by (simp add: step_event_def without_input_def with_input_def)

text \<open>Still, an event has one guard where an activity has a join condition and a guard. So the agreement
  of bisimulation and trace equivalence cannot rest on injectivity.\<close>

lemma compile_not_injective: "\<not> inj (compile id :: 's activity \<Rightarrow> _)"
proof
  let ?joined = "Empty [] (Links [] (\<lambda>_ :: 's. False) []) {(\<lambda>_. True, id)}"
  let ?guarded = "Empty [] (Links [] (\<lambda>_ :: 's. True) []) {(\<lambda>_. False, id)}"
  assume "inj (compile id :: 's activity \<Rightarrow> _)"
  moreover have "compile id ?joined = compile id ?guarded"
    by (simp add: step_event_def ready_def event_body_def)
  ultimately have "?joined = ?guarded"
    by (rule injD)
  then show False
    by (simp add: fun_eq_iff)
qed

end
