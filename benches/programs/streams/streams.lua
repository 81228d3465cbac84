local function generator(seed)
  return function()
    seed = (seed * 75 + 74) % 65537
    return seed
  end
end

local function take(source, wanted)
  local items = {}
  for i = 1, wanted do items[i] = source() end
  return items
end

local function map(items, change)
  local changed = {}
  for i = 1, #items do changed[i] = change(items[i]) end
  return changed
end

local function filter(items, keep)
  local kept = {}
  for i = 1, #items do
    if keep(items[i]) then kept[#kept + 1] = items[i] end
  end
  return kept
end

local function fold(items, total, combine)
  for i = 1, #items do total = combine(total, items[i]) end
  return total
end

local function sorted(items, before, from, to)
  from, to = from or 0, to or #items
  if to - from == 1 then return { items[to] } end
  local middle = math.floor((from + to) / 2)
  local left, right = sorted(items, before, from, middle), sorted(items, before, middle, to)
  local merged, i, j = {}, 1, 1
  for k = 1, to - from do
    if i > #left or j <= #right and before(right[j], left[i]) then
      merged[k], j = right[j], j + 1
    else
      merged[k], i = left[i], i + 1
    end
  end
  return merged
end

local function scaler(factor) return function(n) return n * factor % 1009 end end
local function shifter(offset) return function(n) return n + offset end end
local function compose(first, second) return function(n) return second(first(n)) end end

local function checksum(round)
  local function order(amount) return { amount = amount, shop = amount % 17 } end
  local function is_open(it) return it.shop ~= round % 17 end
  local function cheaper(a, b) return a.amount < b.amount end
  local function mix(total, it) return (total * 31 + it.amount + it.shop) % 1000003 end
  local amounts = map(take(generator(round + 1), 1000), compose(scaler(round % 7 + 2), shifter(round % 5)))
  return fold(sorted(filter(map(amounts, order), is_open), cheaper), 0, mix)
end

local total = 0
for round = 0, @N@ - 1 do total = total + checksum(round) end
print(total)
