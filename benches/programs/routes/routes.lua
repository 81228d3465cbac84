local Queue = {}
Queue.__index = Queue

local function new_queue() return setmetatable({ items = {}, size = 0 }, Queue) end

function Queue:push(stop)
  local items, i = self.items, self.size + 1
  self.size = i
  while i > 1 do
    local parent = math.floor(i / 2)
    if items[parent].cost <= stop.cost then break end
    items[i] = items[parent]
    i = parent
  end
  items[i] = stop
end

function Queue:pop()
  if self.size == 0 then return nil end
  local items = self.items
  local top, moved, i = items[1], items[self.size], 1
  self.size = self.size - 1
  while 2 * i <= self.size do
    local child = 2 * i
    if child < self.size and items[child + 1].cost < items[child].cost then child = child + 1 end
    if moved.cost <= items[child].cost then break end
    items[i] = items[child]
    i = child
  end
  items[i] = moved
  return top
end

local function new_town(side)
  local town, seed = {}, 1
  for place = 1, side * side do town[place] = {} end
  local function connect(a, b, minutes)
    table.insert(town[a], { to = b, minutes = minutes })
    table.insert(town[b], { to = a, minutes = minutes })
  end
  for place = 1, side * side do
    seed = (seed * 75 + 74) % 65537
    if (place - 1) % side > 0 then connect(place, place - 1, 1 + seed % 9) end
    if place > side then connect(place, place - side, 1 + seed % 7) end
  end
  return town
end

local function farthest(town, start)
  local best, queue, last = {}, new_queue(), 0
  for place = 1, #town do best[place] = false end
  queue:push({ cost = 0, place = start })
  while true do
    local stop = queue:pop()
    if not stop then return last end
    if not best[stop.place] then
      best[stop.place], last = stop.cost, stop.cost
      for _, street in ipairs(town[stop.place]) do
        if not best[street.to] then
          queue:push({ cost = stop.cost + street.minutes, place = street.to })
        end
      end
    end
  end
end

local town, total = new_town(50), 0
for round = 0, @N@ - 1 do total = total + farthest(town, round * 37 % #town + 1) end
print(total)
