(*Runs a proof script. The script is not trusted: it only steers the inference kernel.

  Each line adds a type, a term or a theorem to its table:

    type TEXT, read TEXT, term ITEM   a type; a term in inner syntax; a term from earlier ones
    define NAME 3                     a new constant for term 3, and its definition
    facts NAME, flipped NAME          named theorems; named equations turned round
    refute 3|ITEM;...|STEP;...        term 3, by evidence
    prove EXPRESSION                  see Replay_Derivation
    at TEXT                           what the following theorems are for
    conclude NAME 7                   names theorem 7, with its assumptions as premises*)

signature REPLAY_SCRIPT =
sig
  val run: string list -> local_theory -> local_theory
end

structure Replay_Script: REPLAY_SCRIPT =
struct

type job = string * (Replay_Derivation.environment -> thm list)
type script = {terms: Replay_Terms.table, place: string, jobs: job list, results: (string * int) list}

(*The qualifier is mandatory, so that a script cannot hide a name that the theorems mention.*)
fun define name body lthy =
  let
    val binding = Binding.qualify true "certificate" (Binding.name name)
    val ((_, (_, equation)), lthy') =
      lthy
      |> Local_Theory.begin_nested |> snd
      |> Local_Theory.define ((binding, NoSyn), ((Thm.def_binding binding, []), Thm.term_of body))
    val lthy'' = Local_Theory.end_nested lthy'
  in (singleton (Proof_Context.export lthy' lthy'') equation, lthy'') end

fun refute text ({ctxt, terms, cited, ...}: Replay_Derivation.environment) =
  (case map (String.tokens (fn c => c = #";")) (String.fields (fn c => c = #"|") text) of
    [[goal], items, steps] =>
      let
        val add = Replay_Terms.add ctxt o Replay_Terms.words
        val terms = fold add items (Replay_Terms.begin_refutation terms)
      in [Replay_Evidence.refute terms cited (Replay_Terms.number goal) steps] end
  | _ => error "cannot read the evidence")

fun named name ({ctxt, ...}: Replay_Derivation.environment) =
  map (perhaps (try (fn th => th RS @{thm spec}))) (Proof_Context.get_thms ctxt name)

fun read_line line ({terms, place, jobs, results}: script, lthy) =
  let
    val (word, text) = the_default (line, "") (first_field " " line)
    fun script terms place jobs results = {terms = terms, place = place, jobs = jobs, results = results}
    fun with_terms terms = (script terms place jobs results, lthy)
    fun with_job job = (script terms place ((place, job) :: jobs) results, lthy)
    fun name_and_number () = the (first_field " " text) ||> Replay_Terms.number
  in
    (case word of
      "" => with_terms terms
    | "type" => with_terms (Replay_Terms.add_type lthy text terms)
    | "read" => with_terms (Replay_Terms.add_cterm (Thm.cterm_of lthy (Syntax.read_term lthy text)) terms)
    | "term" => with_terms (Replay_Terms.add lthy (Replay_Terms.words text) terms)
    | "define" =>
        let
          val (name, body) = name_and_number ()
          val (equation, lthy') = define name (Replay_Terms.cterm terms body) lthy
          val terms' = Replay_Terms.add_cterm (Thm.lhs_of equation) terms
        in (script terms' place ((place, K [equation]) :: jobs) results, lthy') end
    | "facts" => with_job (named text)
    | "flipped" => with_job (map (fn th => th RS @{thm sym}) o named text)
    | "refute" => with_job (refute text)
    | "prove" => with_job (fn environment => [Replay_Derivation.prove environment text])
    | "at" => (script terms text jobs results, lthy)
    | "conclude" => (script terms place jobs (name_and_number () :: results), lthy)
    | _ => error ("cannot read a line that begins with " ^ quote word))
  end

(*Counts finished jobs in the file that "picert replay" watches, if there is one.*)
fun progress total =
  (case getenv "PICERT_PROGRESS" of
    "" => I
  | file =>
      let
        val finished = Synchronized.var "replay progress" 0
        fun percent n = 100 * n div total
        fun count n =
          (if percent (n + 1) = percent n then ()
           else File.append (Path.explode file) (string_of_int (percent (n + 1)) ^ "\n"); n + 1)
      in fn () => Synchronized.change finished count end)

(*Passes through the handlers of the jobs that wait for the failed one.*)
exception Failed of string

fun run_jobs ctxt terms jobs =
  let
    val (restate, tick) = (Replay_Restate.restate ctxt, progress (length jobs))
    fun theorem earlier number =
      (case Inttab.lookup earlier number of
        SOME result => Lazy.force result
      | NONE => error ("there is no theorem " ^ string_of_int number))
    fun run earlier (place, job) () =
      let fun failed cause = raise Failed ("Replay fails at " ^ place ^ ":\n" ^ cause)
      in
        tap (fn _ => tick ()) (job {ctxt = ctxt, terms = terms, restate = restate, cited = theorem earlier})
          handle ERROR cause => failed cause
            | THM (cause, _, _) => failed cause
            | CTERM (cause, _) => failed cause
            | TYPE (cause, _, _) => failed cause
      end
    fun add (number, job) earlier = Inttab.update (number, Lazy.lazy (run earlier job)) earlier
    val theorems = fold_index add jobs Inttab.empty
    val _ = Par_List.map (theorem theorems) (Inttab.keys theorems) handle Failed message => error message
  in the_single o theorem theorems end

fun run lines lthy =
  let
    val start = {terms = Replay_Terms.empty, place = "the start", jobs = [], results = []}
    val ({terms, jobs, results, ...}, lthy') = fold read_line lines (start, lthy)
    val theorem = run_jobs lthy' terms (rev jobs)
    fun note (name, number) =
      Local_Theory.note ((Binding.name name, []), [Drule.implies_intr_hyps (theorem number)]) #> snd
  in fold_rev note results lthy' end

end
