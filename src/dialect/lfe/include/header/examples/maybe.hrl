-feature(maybe_expr, enable).
-define(M(X), maybe {ok, A} ?= X, B = A, 'maybe'(B) else _ -> no end).
-ifdef(X).
-else.
f() -> maybe 1 end.
-endif.
