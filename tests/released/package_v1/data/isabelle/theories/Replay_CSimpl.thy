section \<open>What the export of a CSimpl model imports\<close>

theory Replay_CSimpl
  imports CSimpl_Adapter Replay
begin

notation CSimpl_Semantics.csimpl.Seq (infixr ";;" 60)

text \<open>A model may use this letter as a name. Merging theories would bring the notation back.\<close>

no_notation (ASCII) comp (infixl "o" 55)

declare [[record_codegen = false]]

end
