-include("limits.hrl").

-define(SCALED(X), ?SCALED(X, ?LIMIT)).
-define(SCALED(X, Factor), X * Factor).
-define(WHERE, {?MODULE, ?LINE}).
-define(EXPECT(Pattern, Expr),
        case Expr of
            Pattern -> ok;
            Other -> {mismatch, ??Expr, Other}
        end).
-define(SAME(A, B), begin First = A, case B of First -> true; _ -> false end end).
-define(OR_ELSE(Expr, Default), try Expr catch error:_ -> Default end).

%% LFE has no translation for this one, which must not cost the others theirs.
-define(SEPARATOR, $,).
