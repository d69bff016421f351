%% Amounts are whole cents.
-module(money).
-export([cents/1, with_tax/1]).

%% The cents in a price such as "12.50".
cents(Price) ->
    case string:split(Price, ".") of
        [Whole] -> 100 * list_to_integer(Whole);
        [Whole, Fraction] -> 100 * list_to_integer(Whole) + list_to_integer(Fraction)
    end.

with_tax(Cents) -> Cents + round(Cents * ?TAX_PERCENT / 100).
