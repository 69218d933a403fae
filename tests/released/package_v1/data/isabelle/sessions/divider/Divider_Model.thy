theory Divider_Model
  imports "PiCert.Replay_CSimpl"
begin

text \<open>Exported by picert from the statement with the SHA-256 digest
  f575610f849d772f45fa803d2dc605dcbb978ce78ea1c1f874a5de7a997090b1.\<close>

section \<open>Types\<close>

record state =
  quotient :: "int"

datatype (plugins only:) procedure = divide "int" "int"

type_synonym program = "(state, procedure, string) csimpl"

type_synonym event_system = "(state label, (state, string) xstate, program) esys"

section \<open>Constants and definitions\<close>

locale Divider_signature
begin

section \<open>Programs\<close>

definition divide_body :: "int \<Rightarrow> int \<Rightarrow> program" where
  "divide_body a b =
     Cond {s. b \<noteq> 2} Throw Skip;;
     Guard ''by_zero'' {s. b \<noteq> 0} Skip;;
     Basic (\<lambda>s. s\<lparr>quotient := a div 2\<rparr>)" for a b

definition procedures :: "procedure \<Rightarrow> program option" where
  "procedures =
     (\<lambda>\<pi>. case \<pi> of
        divide \<alpha>\<^sub>1 \<alpha>\<^sub>2 \<Rightarrow>
          Some (divide_body \<alpha>\<^sub>1 \<alpha>\<^sub>2))"

definition run_once :: "event_system" where
  "run_once =
     CSimpl.basic_event
       ''run_once''
       (\<lambda>(b :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(b :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(b :: int) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(b :: int).
          Catch
            (DynCom (\<lambda>s. let a'arg = quotient s in Call (divide a'arg b)))
            (havoc
               (\<lambda>(quotient' :: int) s. 0 < quotient')
               (\<lambda>(quotient' :: int) s. s\<lparr>quotient := quotient'\<rparr>)))"

definition main :: "event_system" where "main = run_once"

definition system :: "unit \<Rightarrow> event_system" where "system = CSimpl.single True main"

section \<open>Claims\<close>

definition init :: "state \<Rightarrow> bool" where "init s \<longleftrightarrow> quotient s = 0"

definition environment :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "environment s s' \<longleftrightarrow> False"

definition never_negative :: "state \<Rightarrow> bool" where
  "never_negative s \<longleftrightarrow> 0 \<le> quotient s"

definition guarantee :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "guarantee s s' \<longleftrightarrow> True"

definition unchanged :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "unchanged s s' \<longleftrightarrow> quotient s' = quotient s"

definition final :: "state \<Rightarrow> bool" where "final s \<longleftrightarrow> True"

lemmas model_definitions = divide_body_def run_once_def main_def system_def init_def environment_def
  never_negative_def guarantee_def unchanged_def final_def

end

section \<open>Assumptions\<close>

locale Divider = Divider_signature

section \<open>The proof\<close>

text \<open>The proof's own definitions. Only theorems about procedures mention them.\<close>

context Divider_signature
begin

definition invariant'0 :: "int \<Rightarrow> bool" where
  "invariant'0 quotient\<^sub>2 \<longleftrightarrow> 0 \<le> quotient\<^sub>2" for quotient\<^sub>2

definition invariants'1 :: "int \<Rightarrow> bool" where
  "invariants'1 quotient\<^sub>2 \<longleftrightarrow> invariant'0 quotient\<^sub>2" for quotient\<^sub>2

definition pre'4 :: "int \<Rightarrow> bool" where "pre'4 a \<longleftrightarrow> 0 \<le> a" for a

definition rely'2 :: "int \<Rightarrow> int \<Rightarrow> bool" where
  "rely'2 quotient\<^sub>2 quotient\<^sub>3 \<longleftrightarrow>
     (True \<and> invariants'1 quotient\<^sub>2 \<longrightarrow>
        invariants'1 quotient\<^sub>3 \<and> quotient\<^sub>3 = quotient\<^sub>2)" for quotient\<^sub>2 quotient\<^sub>3

definition guar'3 :: "int \<Rightarrow> int \<Rightarrow> bool" where
  "guar'3 quotient\<^sub>2 quotient\<^sub>3 \<longleftrightarrow>
     (True \<and> invariants'1 quotient\<^sub>2 \<longrightarrow> invariants'1 quotient\<^sub>3)" for quotient\<^sub>2 quotient\<^sub>3

definition throws'5 :: "int \<Rightarrow> bool" where "throws'5 b \<longleftrightarrow> b \<noteq> 2" for b

end

certificate_file "proof/1.txt"
replay_certificate (in Divider_signature)

section \<open>Theorems\<close>

context Divider
begin

theorem validity:
  "CSimpl.par_valid
     procedures
     system
     (lifted Normal init)
     (lifted2 Normal (\<lambda>s s'. environment s s'))
     (lifted2 Normal (\<lambda>s s'. guarantee s s' \<or> unchanged s s'))
     (lifted Normal final)"
  unfolding model_definitions by (replayed certified_validity)

theorem never_negative_invariant:
  "CSimpl.preserves
     procedures
     system
     (lifted Normal init)
     (lifted2 Normal (\<lambda>s s'. environment s s'))
     (lifted Normal never_negative)"
  unfolding model_definitions by (replayed certified_never_negative_invariant)

theorem contracts:
  "CSimpl.keeps_contracts
     procedures
     (contract Normal)
     system
     (lifted Normal init)
     (lifted2 Normal (\<lambda>s s'. environment s s'))"
  unfolding model_definitions by (replayed certified_contracts)

theorem always_normal:
  "CSimpl.preserves
     procedures
     system
     (lifted Normal init)
     (lifted2 Normal (\<lambda>s s'. environment s s'))
     (range Normal)"
  unfolding model_definitions by (replayed certified_always_normal)

end

section \<open>The witness\<close>

text \<open>The assumptions and the precondition can hold together, so the theorems are not vacuous.\<close>

interpretation witness: Divider
  by unfold_locales

theorem init_satisfiable: "\<exists>s :: state. witness.init s"
  unfolding witness.model_definitions
  by (witnessed Divider_signature.certified_init_satisfiable)

section \<open>Procedures\<close>

text \<open>Each holds under the precondition and the rely that the proof has for that procedure.\<close>

context Divider
begin

theorem divide_specification:
  "\<forall>(a :: int) (b :: int) (quotient\<^sub>2 :: int).
     csimpl_valid
       procedures
       (divide_body a b)
       (\<lambda>s.
          ((True \<and> True) \<and> invariants'1 quotient\<^sub>2) \<and>
          invariants'1 (quotient s) \<and>
          quotient s = quotient\<^sub>2 \<and>
          pre'4 a)
       (\<lambda>s s'. rely'2 (quotient s) (quotient s'))
       (\<lambda>s s'. guar'3 (quotient s) (quotient s'))
       (\<lambda>s. invariants'1 (quotient s))
       (\<lambda>s. invariants'1 (quotient s) \<and> throws'5 b)"
  unfolding model_definitions by (replayed certified_divide_specification)

end

check_no_oracles Divider.validity Divider.never_negative_invariant Divider.contracts Divider.always_normal
  Divider.divide_specification init_satisfiable witness.validity

end
