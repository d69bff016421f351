-define(TWICE(X), {X, X}).
-define(NAME, f).
-define(ALIAS, ?PICK).
-define(PICK, zero).
-define(PICK(A), one).
-define(SHOW(X), ??X).
-define(HERE(X), {?LINE, X, ?LINE}).
-define(APPLY(M, X), ?M(X)).
a() -> ?TWICE(?TWICE(1)).
b() -> {?NAME(1), ?PICK, ?PICK(1), ?ALIAS(1), ?APPLY(TWICE, 2)}.
c() -> ?SHOW(f('A b', "s\n", $a, $\s, 16#10, 1.50, X) andalso [end_, 'end']).
d() -> ?TWICE(fun(A, B) -> case A of 1 -> A, B end end).
e() -> ?TWICE({fun f/1, <<1, 2>>}).
f() -> ?HERE(
   x).
-if(?OTP_RELEASE >= 27).
v() -> new.
-elif(defined(NAME) andalso not defined(OTHER) and (1 + 2 * 3 == 7.0)).
v() -> middle.
-else.
v() -> old.
-endif.
-if(1 div 0 == 1).
w() -> 1.
-elif(?FEATURE_AVAILABLE(maybe_expr)).
w() -> 2.
-endif.
-ifdef(MODULE).
 ~ ?NOPE -ifdef.
-ifdef(NAME).
x() -> 1.
-else.
x() -> 2.
-endif.
-endif.
-undef(NAME).
-ifndef(NAME).
-define(NAME, g).
-endif.
