--- Finds the `inhabit` program.
local M = {}

--- The one on PATH, else one that cargo installed, else one built in the plugin's own checkout.
---@return string
function M.program()
  local checkout = vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2)):match('(.*)/editors/nvim/')
  local candidates = { 'inhabit', vim.fs.normalize('~/.cargo/bin/inhabit') }
  table.insert(candidates, checkout and checkout .. '/target/release/inhabit')
  return vim.iter(candidates):find(function(program)
    return vim.fn.executable(program) == 1
  end) or 'inhabit'
end

return M
