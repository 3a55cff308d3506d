% A MiniZinc model of your own: each block has a row and a position at the end of each period.
%
%   blockyard solve example:two-rows --solver my_model.mzn
%   blockyard conform "my_model.mzn[solver=gecode]"

% Blockyard gives these.
int: rows;
int: row_capacity;
int: periods;
int: blocks;
int: move_limit;
set of int: BLOCK = 1..blocks;
set of int: PERIOD = 1..periods;
array[BLOCK] of string: id;
array[BLOCK] of int: start_row;       % 0 if the block arrives later
array[BLOCK] of int: start_position;
array[BLOCK] of set of int: store;    % its window; empty if it has no such request
array[BLOCK] of set of int: retrieve;

% Blockyard reads the plan from these two. Both are 0 while a block is outside.
array[BLOCK, 0..periods] of var 0..rows: row;
array[BLOCK, 0..periods] of var 0..row_capacity: position;

array[BLOCK] of var 0..periods: comes;
array[BLOCK] of var 1..periods + 1: goes;
array[BLOCK, PERIOD] of var bool: relocated;

constraint forall(b in BLOCK)(
    row[b, 0] = start_row[b] /\ position[b, 0] = start_position[b]
    /\ comes[b] in (if store[b] = {} then {0} else store[b] endif)
    /\ goes[b] in (if retrieve[b] = {} then {periods + 1} else retrieve[b] endif));

% A block has a place from its storage until its retrieval.
constraint forall(b in BLOCK, t in PERIOD)(
    (row[b, t] > 0 <-> comes[b] <= t /\ t < goes[b]) /\ (row[b, t] > 0 <-> position[b, t] > 0));

% No two blocks share a slot, and none has an empty slot behind it.
constraint forall(b, c in BLOCK where b < c, t in PERIOD)(
    row[b, t] = 0 \/ row[b, t] != row[c, t] \/ position[b, t] != position[c, t]);
constraint forall(b in BLOCK, t in PERIOD)(position[b, t] <= sum(c in BLOCK)(row[c, t] = row[b, t]));

% A block that stays is relocated exactly if one behind it is retrieved. Otherwise it keeps its place.
constraint forall(b in BLOCK, t in PERIOD)(
    relocated[b, t] <-> t < goes[b] /\ exists(c in BLOCK where t in retrieve[c])(
        goes[c] = t /\ row[c, t - 1] = row[b, t - 1] /\ position[c, t - 1] < position[b, t - 1]));
constraint forall(b in BLOCK, t in PERIOD)(
    comes[b] < t /\ t < goes[b] /\ not relocated[b, t]
    -> row[b, t] = row[b, t - 1] /\ position[b, t] = position[b, t - 1]);

constraint forall(t in PERIOD)(sum(b in BLOCK)(comes[b] = t \/ goes[b] = t \/ relocated[b, t]) <= move_limit);

% Choose the periods, and then the places from the first period to the last.
solve :: int_search(
    goes ++ comes ++ [place | t in PERIOD, b in BLOCK, place in [row[b, t], position[b, t]]], input_order, indomain_min)
    minimize sum(relocated);
