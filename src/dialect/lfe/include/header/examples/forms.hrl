-module(shapes).
-export([area/1, new/0]).
-import(lists, [map/2]).
-export_type([shape/0]).
-compile({inline, [area/1]}).
-limits(#{low => -1, high => [$a, 2.5 | "z"], tag => <<"ab", 1>>}).
-author "me".
-record(empty, {}).
-record(box, {w, h = 1, d :: integer(), tags = [] :: [atom(), ...]}).
-type shape() :: #box{w :: 1..9} | {circle, R :: number()} | (none | []).
-opaque table(K, V) :: #{K => V, size := non_neg_integer()} | map() | #{} | tuple() | {}.
-type(bits() :: {<<>>, <<_:8>>, <<_:_*4>>, <<_:1, _:_*2>>, binary()}).
-type funs() :: [fun() | fun((...) -> ok) | fun((a, sets:set(_)) -> b)].
-type left() :: (a | b) | c.
-spec area(S) -> number() when S :: shape(); (none) -> 0.
-spec(new() -> T when is_subtype(T, shape())).
area(#box{w = W, h = W}) when W > 0 -> W * W;
area(_) -> 0.
new() -> {?MODULE, ?MODULE_STRING, ?FUNCTION_NAME, ?FUNCTION_ARITY, ?LINE, ?MACHINE, ?OTP_RELEASE}.
