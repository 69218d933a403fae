theory Gallery_Model
  imports "PiCert.Replay_BPEL"
begin

text \<open>Exported by picert from the statement with the SHA-256 digest
  7a1f1d94136c8882a344c222283a105a7a6e9c08fe5b7276fa905756c3f1b0b9.\<close>

section \<open>Types\<close>

record state =
  total :: "int"
  link_priced :: "bool option"
  link_large :: "bool option"
  clock :: "int"
  counter :: "int"
  bound :: "int"
  position_1 :: "int"
  position_2 :: "int"

type_synonym program = "state com"

type_synonym event_system = "(state label, state, program option) esys"

section \<open>Constants and definitions\<close>

locale Gallery_signature
begin

section \<open>The process\<close>

definition process :: "state BPEL_Semantics.activity" where
  "process =
     Receive ''start_1'' (Operation ''client'' ''order'')
       unlinked
       (with_input
          (\<lambda>(amount :: int, urgent :: bool) s. 0 \<le> amount)
          (\<lambda>(amount :: int, urgent :: bool) s. s\<lparr>total := amount\<rparr>)) \<Zsemi>
     Flow ''both_2''
       unlinked
       (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_1 := 0, position_2 := 0\<rparr>))
       [Variable link_priced link_priced_update,
        Variable link_large link_large_update] \<comment> \<open>links\<close>
       (Parallel
          (Invoke ''quote_3'' (Operation ''shop'' ''quote'')
             (Links
                [] \<comment> \<open>targets\<close>
                (\<lambda>s. True) \<comment> \<open>join\<close>
                [(Variable link_priced link_priced_update, \<lambda>s. True),
                 (Variable link_large link_large_update,
                  \<lambda>s. 100 < total s)] \<comment> \<open>sources\<close>)
             (with_input
                (\<lambda>(amount :: int) s. 0 \<le> amount)
                (\<lambda>(amount :: int) s. s\<lparr>total := amount, position_1 := 1\<rparr>))
             (OrCatch
                (OnFault ''failed_4'' (Some ''shop_sold_out'')
                   (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_1 := 2\<rparr>))
                   (Assign ''fee_5''
                      unlinked
                      (without_input
                         (\<lambda>s. True)
                         (\<lambda>s. s\<lparr>total := total s + 1, position_1 := 3\<rparr>)))
                   (\<lambda>s. s\<lparr>position_1 := 4\<rparr>))
                (OnFault ''failed_6'' None
                   (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_1 := 5\<rparr>))
                   Done
                   (\<lambda>s. s\<lparr>position_1 := 6\<rparr>))))
          (IfElse ''join_7''
             (Links
                [Variable link_priced link_priced_update,
                 Variable link_large link_large_update] \<comment> \<open>targets\<close>
                (\<lambda>s. True) \<comment> \<open>join\<close>
                [] \<comment> \<open>sources\<close>)
             (test_without_input
                (\<lambda>s. True)
                (\<lambda>s.
                   link_priced s = Some True \<and>
                   link_large s = Some True) \<comment> \<open>condition\<close>
                (\<lambda>s. s\<lparr>position_2 := 1\<rparr>)
                (\<lambda>s. s\<lparr>position_2 := 5\<rparr>))
             (Invoke ''review_8'' (Operation ''clerk'' ''review'')
                (Links
                   [Variable link_priced link_priced_update] \<comment> \<open>targets\<close>
                   (\<lambda>s. link_priced s = Some True) \<comment> \<open>join\<close>
                   [] \<comment> \<open>sources\<close>)
                (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_2 := 2\<rparr>))
                (OnFault ''failed_9'' None
                   (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_2 := 3\<rparr>))
                   (Empty ''ignore_10''
                      unlinked
                      (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>position_2 := 4\<rparr>)))
                   (\<lambda>s. s)))
             Done)) \<Zsemi>
     Pick
       (OrOn
          (OnMessage ''change_11'' (Operation ''client'' ''change'')
             unlinked
             (with_input
                (\<lambda>(amount :: int) s. 0 \<le> amount)
                (\<lambda>(amount :: int) s. s\<lparr>total := amount\<rparr>))
             (Wait ''linger_12'' unlinked (AnyTime (without_input (\<lambda>s. True) (\<lambda>s. s)))))
          (OrOn
             (OnAlarm ''late_13''
                unlinked
                (Deadline
                   (Variable clock clock_update)
                   (\<lambda>s. clock s + 5) \<comment> \<open>deadline\<close>
                   (\<lambda>s. True)
                   (\<lambda>s. s))
                (Wait ''pause_13''
                   unlinked
                   (Deadline
                      (Variable clock clock_update)
                      (\<lambda>s. 60) \<comment> \<open>deadline\<close>
                      (\<lambda>s. True)
                      (\<lambda>s. s))))
             (OnAlarm ''whenever_14''
                unlinked
                (AnyTime (without_input (\<lambda>s. True) (\<lambda>s. s)))
                Done))) \<Zsemi>
     WhileDo
       (\<lambda>s. total s < 10)
       (Assign ''add_16''
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>total := total s + 2\<rparr>))) \<Zsemi>
     repeat_until
       (Assign ''add_18''
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))
       (\<lambda>s. \<not> (total s < 10)) \<Zsemi>
     for_each ''each_19''
       unlinked
       (\<lambda>s. True)
       (\<lambda>s. s)
       (Variable counter counter_update)
       (\<lambda>s. 1) \<comment> \<open>first\<close>
       (Variable bound bound_update)
       (\<lambda>s. total s) \<comment> \<open>last\<close>
       (Assign ''add_20''
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))
       ''each_19_2''
       (\<lambda>s. s) \<Zsemi>
     IfElse ''unknown_21''
       unlinked
       (test_with_input
          (\<lambda>(urgent :: bool) s. True)
          (\<lambda>(urgent :: bool) s. urgent) \<comment> \<open>condition\<close>
          (\<lambda>(urgent :: bool) s. s)
          (\<lambda>(urgent :: bool) s. s))
       (Reply ''answer_22'' (Operation ''client'' ''order'')
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s)))
       (Invoke ''note_23'' (Operation ''log'' ''note'')
          unlinked
          (without_input (\<lambda>s. True) (\<lambda>s. s))
          NoCatch)"

section \<open>Programs\<close>

definition receive__start_1__client__order :: "event_system" where
  "receive__start_1__client__order =
     IMP.atomic_event
       ''receive__start_1__client__order''
       (\<lambda>(amount :: int, urgent :: bool) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(amount :: int, urgent :: bool) s. True) \<comment> \<open>post\<close>
       (\<lambda>(amount :: int, urgent :: bool) s. 0 \<le> amount) \<comment> \<open>guard\<close>
       (\<lambda>(amount :: int, urgent :: bool).
          Some (Basic (\<lambda>s. s\<lparr>total := amount\<rparr>)))"

definition flow__both_2 :: "event_system" where
  "flow__both_2 =
     IMP.atomic_event
       ''flow__both_2''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic
               (\<lambda>s.
                  s\<lparr>position_1 := 0,
                   position_2 := 0,
                   link_priced := None,
                   link_large := None\<rparr>)))"

definition invoke__quote_3__shop__quote :: "event_system" where
  "invoke__quote_3__shop__quote =
     IMP.atomic_event
       ''invoke__quote_3__shop__quote''
       (\<lambda>(amount :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(amount :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(amount :: int) s. 0 \<le> amount) \<comment> \<open>guard\<close>
       (\<lambda>(amount :: int).
          Some
            (Basic (\<lambda>s. s\<lparr>total := amount, position_1 := 1\<rparr>);;
             Basic
               (\<lambda>s. s\<lparr>link_priced := Some True, link_large := Some (100 < total s)\<rparr>)))"

definition catch__failed_4__shop_sold_out :: "event_system" where
  "catch__failed_4__shop_sold_out =
     IMP.atomic_event
       ''catch__failed_4__shop_sold_out''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_1 := 2\<rparr>)))"

definition assign__fee_5 :: "event_system" where
  "assign__fee_5 =
     IMP.atomic_event
       ''assign__fee_5''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some (Basic (\<lambda>s. s\<lparr>total := total s + 1, position_1 := 3\<rparr>)))"

definition empty__failed_4 :: "event_system" where
  "empty__failed_4 =
     IMP.atomic_event
       ''empty__failed_4''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic (\<lambda>s. s\<lparr>position_1 := 4\<rparr>);;
             Basic
               (\<lambda>s. s\<lparr>link_priced := Some True, link_large := Some (100 < total s)\<rparr>)))"

definition catchAll__failed_6 :: "event_system" where
  "catchAll__failed_6 =
     IMP.atomic_event
       ''catchAll__failed_6''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_1 := 5\<rparr>)))"

definition empty__failed_6 :: "event_system" where
  "empty__failed_6 =
     IMP.atomic_event
       ''empty__failed_6''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit).
          Some
            (Basic (\<lambda>s. s\<lparr>position_1 := 6\<rparr>);;
             Basic
               (\<lambda>s. s\<lparr>link_priced := Some True, link_large := Some (100 < total s)\<rparr>)))"

definition if__join_7 :: "event_system" where
  "if__join_7 =
     IMP.atomic_event
       ''if__join_7''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s.
          link_priced s \<noteq> None \<and>
          link_large s \<noteq> None \<and>
          link_priced s = Some True \<and>
          link_large s = Some True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 1\<rparr>)))"

definition invoke__review_8__clerk__review :: "event_system" where
  "invoke__review_8__clerk__review =
     IMP.atomic_event
       ''invoke__review_8__clerk__review''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s.
          link_priced s \<noteq> None \<and> link_priced s = Some True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 2\<rparr>)))"

definition catchAll__failed_9 :: "event_system" where
  "catchAll__failed_9 =
     IMP.atomic_event
       ''catchAll__failed_9''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s.
          link_priced s \<noteq> None \<and> link_priced s = Some True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 3\<rparr>)))"

definition empty__ignore_10 :: "event_system" where
  "empty__ignore_10 =
     IMP.atomic_event
       ''empty__ignore_10''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 4\<rparr>)))"

definition else__join_7 :: "event_system" where
  "else__join_7 =
     IMP.atomic_event
       ''else__join_7''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s.
          link_priced s \<noteq> None \<and>
          link_large s \<noteq> None \<and>
          \<not> (link_priced s = Some True \<and> link_large s = Some True)) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>position_2 := 5\<rparr>)))"

definition onMessage__change_11__client__change :: "event_system" where
  "onMessage__change_11__client__change =
     IMP.atomic_event
       ''onMessage__change_11__client__change''
       (\<lambda>(amount :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(amount :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(amount :: int) s. 0 \<le> amount) \<comment> \<open>guard\<close>
       (\<lambda>(amount :: int). Some (Basic (\<lambda>s. s\<lparr>total := amount\<rparr>)))"

definition wait__linger_12 :: "event_system" where
  "wait__linger_12 =
     IMP.atomic_event
       ''wait__linger_12''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition onAlarm__late_13 :: "event_system" where
  "onAlarm__late_13 =
     IMP.atomic_event
       ''onAlarm__late_13''
       (\<lambda>(now :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(now :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(now :: int) s.
          clock s \<le> now \<and> clock s + 5 \<le> now) \<comment> \<open>guard\<close>
       (\<lambda>(now :: int). Some (Basic (\<lambda>s. s\<lparr>clock := now\<rparr>)))"

definition wait__pause_13 :: "event_system" where
  "wait__pause_13 =
     IMP.atomic_event
       ''wait__pause_13''
       (\<lambda>(now :: int) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(now :: int) s. True) \<comment> \<open>post\<close>
       (\<lambda>(now :: int) s. clock s \<le> now \<and> 60 \<le> now) \<comment> \<open>guard\<close>
       (\<lambda>(now :: int). Some (Basic (\<lambda>s. s\<lparr>clock := now\<rparr>)))"

definition onAlarm__whenever_14 :: "event_system" where
  "onAlarm__whenever_14 =
     IMP.atomic_event
       ''onAlarm__whenever_14''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition assign__add_16 :: "event_system" where
  "assign__add_16 =
     IMP.atomic_event
       ''assign__add_16''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))"

definition assign__add_18 :: "event_system" where
  "assign__add_18 =
     IMP.atomic_event
       ''assign__add_18''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))"

definition assign__each_19 :: "event_system" where
  "assign__each_19 =
     IMP.atomic_event
       ''assign__each_19''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>counter := 1, bound := total s\<rparr>)))"

definition assign__add_20 :: "event_system" where
  "assign__add_20 =
     IMP.atomic_event
       ''assign__add_20''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>total := total s + 2\<rparr>)))"

definition assign__each_19_2 :: "event_system" where
  "assign__each_19_2 =
     IMP.atomic_event
       ''assign__each_19_2''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s\<lparr>counter := counter s + 1\<rparr>)))"

definition if__unknown_21 :: "event_system" where
  "if__unknown_21 =
     IMP.atomic_event
       ''if__unknown_21''
       (\<lambda>(urgent :: bool) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(urgent :: bool) s. True) \<comment> \<open>post\<close>
       (\<lambda>(urgent :: bool) s. urgent) \<comment> \<open>guard\<close>
       (\<lambda>(urgent :: bool). Some (Basic (\<lambda>s. s)))"

definition reply__answer_22__client__order :: "event_system" where
  "reply__answer_22__client__order =
     IMP.atomic_event
       ''reply__answer_22__client__order''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition else__unknown_21 :: "event_system" where
  "else__unknown_21 =
     IMP.atomic_event
       ''else__unknown_21''
       (\<lambda>(urgent :: bool) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(urgent :: bool) s. True) \<comment> \<open>post\<close>
       (\<lambda>(urgent :: bool) s. \<not> urgent) \<comment> \<open>guard\<close>
       (\<lambda>(urgent :: bool). Some (Basic (\<lambda>s. s)))"

definition invoke__note_23__log__note :: "event_system" where
  "invoke__note_23__log__note =
     IMP.atomic_event
       ''invoke__note_23__log__note''
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>pre\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>post\<close>
       (\<lambda>(_ :: unit) s. True) \<comment> \<open>guard\<close>
       (\<lambda>(_ :: unit). Some (Basic (\<lambda>s. s)))"

definition bpel__process :: "event_system" where
  "bpel__process =
     receive__start_1__client__order \<triangleright>
     (flow__both_2 \<triangleright>
      EvtJoin
        (EvtChoice
           invoke__quote_3__shop__quote
           (EvtChoice
              (catch__failed_4__shop_sold_out \<triangleright> assign__fee_5 \<triangleright> empty__failed_4)
              (catchAll__failed_6 \<triangleright> empty__failed_6)))
        (EvtChoice
           (if__join_7 \<triangleright>
            EvtChoice invoke__review_8__clerk__review (catchAll__failed_9 \<triangleright> empty__ignore_10))
           else__join_7)) \<triangleright>
     EvtChoice
       (onMessage__change_11__client__change \<triangleright> wait__linger_12)
       (EvtChoice (onAlarm__late_13 \<triangleright> wait__pause_13) onAlarm__whenever_14) \<triangleright>
     IMP.iterate (\<lambda>s. total s < 10) assign__add_16 \<triangleright>
     (assign__add_18 \<triangleright>
      IMP.iterate (\<lambda>s. \<not> (\<not> (total s < 10))) assign__add_18) \<triangleright>
     (assign__each_19 \<triangleright>
      IMP.iterate
        (\<lambda>s. counter s \<le> bound s)
        (assign__add_20 \<triangleright> assign__each_19_2)) \<triangleright>
     EvtChoice
       (if__unknown_21 \<triangleright> reply__answer_22__client__order)
       (else__unknown_21 \<triangleright> invoke__note_23__log__note)"

definition system :: "unit \<Rightarrow> event_system" where "system = IMP.single True bpel__process"

section \<open>Claims\<close>

definition init :: "state \<Rightarrow> bool" where
  "init s \<longleftrightarrow>
     total s = 0 \<and>
     link_priced s = None \<and>
     link_large s = None \<and>
     clock s = 0 \<and>
     counter s = 0 \<and>
     bound s = 0 \<and>
     position_1 s = 0 \<and>
     position_2 s = 0"

definition environment :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "environment s s' \<longleftrightarrow> False"

definition never_negative :: "state \<Rightarrow> bool" where
  "never_negative s \<longleftrightarrow> 0 \<le> total s"

definition guarantee :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "guarantee s s' \<longleftrightarrow> True"

definition unchanged :: "state \<Rightarrow> state \<Rightarrow> bool" where
  "unchanged s s' \<longleftrightarrow>
     total s' = total s \<and>
     link_priced s' = link_priced s \<and>
     link_large s' = link_large s \<and>
     clock s' = clock s \<and>
     counter s' = counter s \<and>
     bound s' = bound s \<and>
     position_1 s' = position_1 s \<and>
     position_2 s' = position_2 s"

definition final :: "state \<Rightarrow> bool" where "final s \<longleftrightarrow> - 1 < total s"

lemmas model_definitions = receive__start_1__client__order_def flow__both_2_def
  invoke__quote_3__shop__quote_def catch__failed_4__shop_sold_out_def assign__fee_5_def empty__failed_4_def
  catchAll__failed_6_def empty__failed_6_def if__join_7_def invoke__review_8__clerk__review_def
  catchAll__failed_9_def empty__ignore_10_def else__join_7_def onMessage__change_11__client__change_def
  wait__linger_12_def onAlarm__late_13_def wait__pause_13_def onAlarm__whenever_14_def assign__add_16_def
  assign__add_18_def assign__each_19_def assign__add_20_def assign__each_19_2_def if__unknown_21_def
  reply__answer_22__client__order_def else__unknown_21_def invoke__note_23__log__note_def bpel__process_def
  system_def init_def environment_def never_negative_def guarantee_def unchanged_def final_def

end

section \<open>Assumptions\<close>

locale Gallery = Gallery_signature

section \<open>The proof\<close>

certificate_file "proof/1.txt"
replay_certificate (in Gallery_signature)

section \<open>Theorems\<close>

context Gallery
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

theorem never_negative_invariant:
  "IMP.preserves () system {s. init s} {(s, s'). environment s s'} {s. never_negative s}"
  unfolding model_definitions by (replayed certified_never_negative_invariant)

theorem contracts: "IMP.keeps_contracts () (contract id) system {s. init s} {(s, s'). environment s s'}"
  unfolding model_definitions by (replayed certified_contracts)

end

section \<open>Theorems about the process\<close>

context Gallery
begin

theorem process_compiles: "compile certified_label process = bpel__process"
  unfolding process_def model_definitions by compiled

theorem final_in_process: "holds_when_done process init final"
  using process_compiles validity unfolding system_def by (rule BPEL_Compile.process_final)

theorem never_negative_in_process: "always_holds process init never_negative"
  using process_compiles never_negative_invariant unfolding system_def by (rule BPEL_Compile.process_invariant)

end

section \<open>The witness\<close>

text \<open>The assumptions and the precondition can hold together, so the theorems are not vacuous.\<close>

interpretation witness: Gallery
  by unfold_locales

theorem init_satisfiable: "\<exists>s :: state. witness.init s"
  unfolding witness.model_definitions
  by (witnessed Gallery_signature.certified_init_satisfiable)

check_no_oracles Gallery.validity Gallery.never_negative_invariant Gallery.contracts init_satisfiable
  Gallery.process_compiles Gallery.final_in_process Gallery.never_negative_in_process witness.validity

end
