section \<open>What the export of an IMP model imports\<close>

theory Replay_IMP
  imports IMP_Rules Replay
begin

notation RG_Com.com.Seq (infixr ";;" 60)

text \<open>A model may use this letter as a name. Merging theories would bring the notation back.\<close>

no_notation (ASCII) comp (infixl "o" 55)

declare [[record_codegen = false]]

end
