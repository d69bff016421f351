-module(recent).
-moduledoc """
What OTP 26 to 28 added to the language.
""".
-export([all/0]).

-nominal metres() :: integer().

-doc #{since => ~"1.0"}.
-spec all() -> [metres() | term()].
all() ->
    [halved(8), halved(7), halved(x), plain(ok), plain(other),
     #{K => V * 2 || K := V <- #{a => 1, b => 2}, V > 1},
     [K || K := 1 <- #{a => 1, b => 2}],
     [{A, B} || A <- [1, 2, 3] && <<B>> <= <<4, 5, 6>>],
     failing(fun() -> [A || A <- [1, 2] && _ <- [1]] end),
     [A || {ok, A} <:- [{ok, 1}, {ok, 2}]],
     failing(fun() -> [A || {ok, A} <:- [{ok, 1}, error]] end),
     ~"caf\x{e9}", ~b[a\tb], ~B(a\tb), ~s{a\x41}, ~S/a\x41/,
     """
       two "lines",
      \n as written
     """,
     2#0.101, 1_000, 16#f.8#e1].

halved(X) ->
    maybe
        true ?= is_integer(X),
        {0, Half} ?= {X rem 2, X div 2},
        Half
    else
        false -> no_number;
        {1, _} -> odd
    end.

plain(X) -> maybe ok ?= X, done end.

failing(F) -> try F() catch error:Why -> Why end.
