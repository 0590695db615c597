-- Breaks the open script and mends it. Neovim exits with 0 only if this reaches its end.

local function await(stage, condition)
  local reached = vim.wait(60000, condition, 10)
  assert(reached, "never " .. stage .. ": " .. vim.inspect(vim.diagnostic.get(0)))
  io.stdout:write(stage, "\n")
end

local function with_code(code)
  return vim.tbl_filter(function(it) return it.code == code end, vim.diagnostic.get(0))
end

await("checked", function() return #with_code("pass") > 0 end)

local line, before = vim.api.nvim_buf_line_count(0), "{- 😀 -} Extra = "
vim.api.nvim_buf_set_lines(0, line, line, true, { before .. "STPO" })
await("broken", function() return #with_code("E0201") == 1 end)
local mistake = with_code("E0201")[1]
assert(mistake.lnum == line and mistake.col == #before, vim.inspect(mistake))
assert(#with_code("pass") == 0, "a stale verdict is on screen")

vim.api.nvim_buf_set_text(0, line, #before, line, #before + 4, { "STOP" })
await("mended", function()
  return #vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) == 0
end)

vim.cmd("quitall!")
