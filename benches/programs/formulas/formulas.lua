local names = { "width", "height", "margin", "depth" }
local operators = { " + ", " - ", " * " }
local seed = 1

local function roll(sides)
  seed = (seed * 75 + 74) % 65537
  return seed % sides
end

local function write(depth)
  if depth > 0 then
    local left = write(depth - 1)
    local operator = operators[roll(3) + 1]
    return "(" .. left .. operator .. write(depth - 1) .. ")"
  end
  if roll(2) == 0 then return names[roll(4) + 1] end
  return tostring(roll(1000))
end

local function within(c, low, high)
  return c ~= "" and c:byte() >= low:byte() and c:byte() <= high:byte()
end

local function scan(text)
  local tokens, i = {}, 1
  while i <= #text do
    local c = text:sub(i, i)
    if within(c, "0", "9") then
      local value = 0
      while within(text:sub(i, i), "0", "9") do
        value = value * 10 + text:byte(i) - 48
        i = i + 1
      end
      tokens[#tokens + 1] = { kind = "number", value = value }
    elseif within(c, "a", "z") then
      local name = ""
      while within(text:sub(i, i), "a", "z") do
        name = name .. text:sub(i, i)
        i = i + 1
      end
      tokens[#tokens + 1] = { kind = "name", name = name }
    else
      if c ~= " " then tokens[#tokens + 1] = { kind = c } end
      i = i + 1
    end
  end
  return tokens
end

local function parse(tokens, at)
  if tokens[at].kind ~= "(" then return tokens[at], at + 1 end
  local left, middle = parse(tokens, at + 1)
  local right, last = parse(tokens, middle + 1)
  return { kind = tokens[middle].kind, left = left, right = right }, last + 1
end

local function evaluate(node, variables)
  if node.kind == "number" then return node.value end
  if node.kind == "name" then return variables[node.name] end
  local left, right = evaluate(node.left, variables), evaluate(node.right, variables)
  if node.kind == "+" then return (left + right) % 10007 end
  if node.kind == "-" then return (left - right + 10007) % 10007 end
  return left * right % 10007
end

local variables, total = { width = 12, height = 7, margin = 3, depth = 40 }, 0
for round = 0, @N@ - 1 do
  local value = evaluate(parse(scan(write(5)), 1), variables)
  variables[names[round % 4 + 1]] = value
  total = total + value
end
print(total)
