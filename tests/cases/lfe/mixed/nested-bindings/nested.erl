-module(nested).
-compile([export_all, nowarn_export_all]).

-record(box, {width = 2, height = area(1, 3), tags = [] :: [{atom(), fun((a, b) -> c)}]}).

area(W, H) -> W * H.

all() ->
    [operands(), subject([3, 4]), short(5), in_try(), two_deep({a, 1}), two_deep({b, 2}), loop(100000),
     prefixes("GET /x"), prefixes([1, 2, 3]), sized(<<2, "abc">>), records(), filters(), maybe_atom(), order()].

operands() -> {X = 1, [Y = 2], begin Z = 3, Z + 1 end}, {X, Y, Z}.

subject(L) -> case N = length(L) of 2 -> {two, N}; _ -> N end.

short(A) -> (B = A * 2) > 3 andalso B < 20 andalso B.

in_try() -> try V = 6, V + 1 of R -> {V, R} catch _:_ -> no end.

two_deep(T) ->
    case T of
        {a, N} -> if N > 0 -> M = up; true -> M = down end;
        {b, N} -> M = flat
    end,
    {N, M}.

%% Both clauses bind Rest, and the calls must still be tail calls.
loop(N) ->
    case {N, N - 1} of
        {0, Rest} -> Rest;
        {_, Rest} -> loop(Rest)
    end.

prefixes("GET " ++ Path) -> Path;
prefixes([1] ++ [1 + 1, -(-3)]) -> sums.

sized(<<Size, Front:Size/binary, _:(Size * 4)/bits>>) -> Front.

records() ->
    B = #box{tags = [a]},
    #box{height = H} = C = B#box{width = 5},
    {C, H, #box.tags, record_info(fields, box), is_record({box}, box), #box{_ = 0}}.

filters() -> {[X || X <- [1, a, 3], X + 1 > 2], [Y || X <- [1, 2], begin Y = X * X, true end], << <<B:4>> || <<1:4, B:4>> <= <<16#12, 16#34, 16#15>> >>}.

maybe_atom() -> {'maybe', 'else', $\^a, $\s, "a" "b", '\x{41}'}.

order() -> [put(k, 1), put(k, A = 2), put(k, 3)], {get(k), A}.
