section \<open>Replaying certificates\<close>

theory Replay
  imports Replay_Steps Kernel_Rules
  keywords "certificate_file" :: thy_load
    and "replay_certificate" "check_no_oracles" :: thy_decl
begin

text \<open>
  An exported theory states a model and its theorems, and names a proof script. The commands below
  follow that script with primitive inferences, so a wrong script can only make them fail.
\<close>

lemma lifted_id_spelling: "lifted id P = Collect P"
  by (simp add: lifted_def)

lemma lifted2_id_spelling: "lifted2 id R = {(s, t). R s t}"
  by (auto simp: lifted2_def)

lemmas spellings = term_spellings lifted_id_spelling lifted2_id_spelling

ML_file \<open>replay/inference.ML\<close>
ML_file \<open>replay/terms.ML\<close>
ML_file \<open>replay/arithmetic.ML\<close>
ML_file \<open>replay/evidence.ML\<close>
ML_file \<open>replay/restate.ML\<close>
ML_file \<open>replay/derivation.ML\<close>
ML_file \<open>replay/script.ML\<close>
ML_file \<open>replay/commands.ML\<close>

method_setup replayed =
  \<open>Attrib.thm >> (fn th => fn ctxt => METHOD (fn facts => Replay_Commands.replayed_tac ctxt facts th))\<close>
  "a goal that is a replayed theorem, up to spelling"

method_setup witnessed =
  \<open>Attrib.thm -- Scan.repeat Args.term >> (fn (th, elements) => fn ctxt => METHOD (fn facts =>
    Replay_Commands.replayed_tac ctxt facts (Replay_Commands.at_witness ctxt elements th)))\<close>
  "a goal that a replayed theorem proves of the witness with these elements"

notation EvtSeq (infixr "\<triangleright>" 55)

end
