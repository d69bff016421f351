-export([worth/1]).

-define(USUAL_PRICE, 5).

-type price() :: 0..1000.
-record(item, {name :: string() | undefined, count = 1, price = ?USUAL_PRICE :: price()}).

-spec worth([#item{}]) -> integer().
worth([]) -> 0;
worth([#item{count = Count} = Item | Rest]) ->
    Own = Count * Item#item.price,
    Own + worth(Rest).
