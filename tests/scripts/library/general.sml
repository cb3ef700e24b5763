use "support/check.sml";

exception Custom of int;
exception Alias = Custom;
exnName (Alias 1) gives "Custom";
exnName General.Span gives "Span";
exnMessage Div gives "Div";
exnMessage (Fail "why") gives "Fail: why";
exnMessage (Custom 3) gives "Custom 3";
visits (fn see => (see 1; 5) before see 2) gives [1, 2];
((fn n => n + 1) o (fn n => n * 2)) 5 gives 11;
apply (op +, (1, 2)) gives 3;

(fn () => valOf NONE) raises Option.Option;
(getOpt (NONE, 1), getOpt (SOME 2, 1)) gives (1, 2);
map (Option.filter (fn n => n > 0)) [0, 1] gives [NONE, SOME 1];
map Option.join [NONE, SOME NONE, SOME (SOME 1)] gives [NONE, NONE, SOME 1];
Option.compose (~, Int.fromString) "4" gives SOME ~4;
Option.composePartial (Int.fromString, Option.filter (fn s => s <> "1")) "1" gives NONE;
visits (fn see => (Option.app see NONE; Option.app see (SOME 1))) gives [1];

map Bool.toString [true, false] gives ["true", "false"];
scanned Bool.scan " \n TRUEish" gives SOME (true, "ish");
map Bool.fromString ["false", "fals", ""] gives [SOME false, NONE, NONE];
