--[[ A queue of bounded length.
     The oldest item gives way to a new one. ]]
local Queue = {}
Queue.__index = Queue

function Queue.new(limit)
  return setmetatable({first = 1, last = 0, limit = limit or 2 ^ 10}, Queue)
end

-- Adds any number of items.
function Queue:push(item, ...)
  self.last = self.last + 1
  self[self.last] = item
  if self.last - self.first >= self.limit then
    self[self.first], self.first = nil, self.first + 1
  end
  if select("#", ...) > 0 then self:push(...) end
end

local function show(queue, separator)
  print(table.concat(queue, separator, queue.first, queue.last))
end

local recent <const> = Queue.new(2)
recent:push("show", "hide", [[seek]])
show(recent, ", ") -- hide, seek
