theory Order_Model
  imports "PiCert.Replay_BPEL"
begin

text \<open>Exported by picert from the statement with the SHA-256 digest
  c3eb01dd5a62821eb9c065dad46fc0eca516eb728405f2dc7a9772c4326428cc.\<close>

section \<open>Types\<close>

datatype (plugins only:) Stage = Pending | Unanswered | Answered | Completed | Exited | Faulted

record state =
  amount_units :: "int"
  order_stage :: "Stage"
  outcome_of_order_has_held :: "bool"
  order_newest :: "int"
  order_open_request_units :: "int"

type_synonym program = "state com"

type_synonym event_system = "(state label, state, program option) esys"

section \<open>Constants and definitions\<close>

locale Order_signature
begin

section \<open>The process\<close>

definition process :: "state BPEL_Semantics.activity" where
  "process =
     Receive ''ask'' (Operation ''client'' ''order'')
       unlinked
       (with_input
          (\<lambda>(in_units :: int) s.
             - 2147483648 \<le> in_units \<and> in_units \<le> 2147483647 \<and> 0 < in_units)
          (\<lambda>(in_units :: int) s.
             s\<lparr>order_newest := 1,
              order_open_request_units := in_units,
              amount_units := in_units\<rparr>)) \<Zsemi>
     IfElse ''if_2''
       unlinked
       (test_without_input
          (\<lambda>s. True)
          (\<lambda>s. 10 < amount_units s) \<comment> \<open>condition\<close>
          (\<lambda>s. s)
          (\<lambda>s. s))
       (Assign ''cap''
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>amount_units := 10\<rparr>)))
       Done \<Zsemi>
     Reply ''grant'' (Operation ''client'' ''order'')
       unlinked
       (without_input
          (\<lambda>s. True)
          (\<lambda>s.
             s\<lparr>order_stage := if order_newest s = 1 then Answered else Pending,
              outcome_of_order_has_held :=
                0 < amount_units s \<and> amount_units s \<le> order_open_request_units s\<rparr>)) \<Zsemi>
     Assign ''Order_completes''
       unlinked
       (without_input
          (\<lambda>s. True)
          (\<lambda>s.
             s\<lparr>order_stage := if order_stage s = Pending then Unanswered else order_stage s\<rparr>))"

section \<open>Programs\<close>

definition receive__ask__client__order :: "event_system" where
  "receive__ask__client__order =
     IMP.atomic_event
       ''receive__ask__client__order''
       (\<lambda>(in_units :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(in_units :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(in_units :: int) s.
          - 2147483648 \<le> in_units \<and>
          in_units \<le> 2147483647 \<and>
          0 < in_units) \<comment> \<open>guard\<close>
       (\<lambda>(in_units :: int).
          Some
            (Basic
               (\<lambda>s.
                  s\<lparr>order_newest := 1,
                   order_open_request_units := in_units,
                   amount_units := in_units\<rparr>)))"

definition if__if_2 :: "event_system" where
  "if__if_2 =
     IMP.atomic_event
       ''if__if_2''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. 10 < amount_units s) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition assign__cap :: "event_system" where
  "assign__cap =
     IMP.atomic_event
       ''assign__cap''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>amount_units := 10\<rparr>)))"

definition else__if_2 :: "event_system" where
  "else__if_2 =
     IMP.atomic_event
       ''else__if_2''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. \<not> (10 < amount_units s)) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition reply__grant__client__order :: "event_system" where
  "reply__grant__client__order =
     IMP.atomic_event
       ''reply__grant__client__order''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic
               (\<lambda>s.
                  s\<lparr>order_stage := if order_newest s = 1 then Answered else Pending,
                   outcome_of_order_has_held :=
                     0 < amount_units s \<and> amount_units s \<le> order_open_request_units s\<rparr>)))"

definition assign__Order_completes :: "event_system" where
  "assign__Order_completes =
     IMP.atomic_event
       ''assign__Order_completes''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic
               (\<lambda>s.
                  s\<lparr>order_stage :=
                     if order_stage s = Pending then Unanswered else order_stage s\<rparr>)))"

definition bpel__process :: "event_system" where
  "bpel__process =
     receive__ask__client__order \<triangleright>
     EvtChoice (if__if_2 \<triangleright> assign__cap) else__if_2 \<triangleright>
     reply__grant__client__order \<triangleright>
     assign__Order_completes"

definition system :: "unit \<Rightarrow> event_system" where "system = IMP.single True bpel__process"

section \<open>Claims\<close>

definition init :: "state \<Rightarrow> bool" where
  "init s \<longleftrightarrow>
     amount_units s = 0 \<and>
     order_stage s = Pending \<and>
     outcome_of_order_has_held s \<and>
     order_newest s = 0 \<and>
     order_open_request_units s = 0"

definition environment :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "environment s s' \<longleftrightarrow> False"

definition outcome_of_order :: "state \<Rightarrow> bool" where
  "outcome_of_order s \<longleftrightarrow> outcome_of_order_has_held s"

definition guarantee :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "guarantee s s' \<longleftrightarrow> True"

definition unchanged :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "unchanged s s' \<longleftrightarrow>
     amount_units s' = amount_units s \<and>
     order_stage s' = order_stage s \<and>
     outcome_of_order_has_held s' = outcome_of_order_has_held s \<and>
     order_newest s' = order_newest s \<and>
     order_open_request_units s' = order_open_request_units s"

definition final :: "state \<Rightarrow> bool" where
  "final s \<longleftrightarrow> outcome_of_order_has_held s"

lemmas model_definitions = receive__ask__client__order_def if__if_2_def assign__cap_def else__if_2_def
  reply__grant__client__order_def assign__Order_completes_def bpel__process_def system_def init_def
  environment_def outcome_of_order_def guarantee_def unchanged_def final_def

end

section \<open>Assumptions\<close>

locale Order = Order_signature

section \<open>The proof\<close>

certificate_file "proof/1.txt"
replay_certificate (in Order_signature)

section \<open>Theorems\<close>

context Order
begin

theorem validity:
  "IMP.par_valid
     ()
     system
     {s. init s}
     {(s, s'). environment s s'}
     {(s, s'). guarantee s s' \<or> unchanged s s'}
     {s. final s}"
  unfolding model_definitions by (replayed certified_validity)

theorem outcome_of_order_invariant:
  "IMP.preserves () system {s. init s} {(s, s'). environment s s'} {s. outcome_of_order s}"
  unfolding model_definitions by (replayed certified_outcome_of_order_invariant)

theorem contracts: "IMP.keeps_contracts () (contract id) system {s. init s} {(s, s'). environment s s'}"
  unfolding model_definitions by (replayed certified_contracts)

end

section \<open>Theorems about the process\<close>

context Order
begin

theorem process_compiles: "compile certified_label process = bpel__process"
  unfolding process_def model_definitions by compiled

theorem final_in_process: "holds_when_done process init final"
  using process_compiles validity unfolding system_def by (rule BPEL_Compile.process_final)

theorem outcome_of_order_in_process: "always_holds process init outcome_of_order"
  using process_compiles outcome_of_order_invariant unfolding system_def by (rule BPEL_Compile.process_invariant)

end

section \<open>The witness\<close>

text \<open>The assumptions and the precondition can hold together, so the theorems are not vacuous.\<close>

interpretation witness: Order
  by unfold_locales

theorem init_satisfiable: "\<exists>s :: state. witness.init s"
  unfolding witness.model_definitions
  by (witnessed Order_signature.certified_init_satisfiable)

check_no_oracles Order.validity Order.outcome_of_order_invariant Order.contracts init_satisfiable
  Order.process_compiles Order.final_in_process Order.outcome_of_order_in_process witness.validity

end
