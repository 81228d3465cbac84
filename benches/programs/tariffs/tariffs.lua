local function class()
    local methods = {}
    methods.__index = methods
    return methods
end

local Flat, Tiered, Capped = class(), class(), class()

function Flat:price(units) return self.rate * units end

function Tiered:price(units)
    if units <= self.limit then return self.rate * units end
    return self.rate * self.limit + (self.rate + 2) * (units - self.limit)
end

function Capped:price(units) return math.min(self.inner:price(units), self.cap) end

local function flat(rate) return setmetatable({rate = rate}, Flat) end
local function tiered(limit, rate) return setmetatable({limit = limit, rate = rate}, Tiered) end
local function capped(inner, cap) return setmetatable({inner = inner, cap = cap}, Capped) end

local tariffs = {flat(3), tiered(40, 2), capped(flat(5), 300), capped(tiered(20, 4), 250), flat(1)}
local bills, seed = {}, 1
for _ = 1, @N@ do
    seed = (seed * 75 + 74) % 65537
    local customer = seed % 500 * 1009
    bills[customer] = (bills[customer] or 0) + tariffs[seed % 7 % 5 + 1]:price(seed % 101)
end

local total = 0
for _, bill in pairs(bills) do total = total + bill % 1000 end
print(total)
