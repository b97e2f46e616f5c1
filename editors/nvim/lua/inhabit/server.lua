--- Finds the `inhabit` program.
local M = {}

M.advice = 'Install it from a release with `sh install.sh`, or run `cargo install --locked --path server` '
  .. 'in the folder of this plugin. Then restart Neovim.'

--- The one on PATH, else one that install.sh or cargo installed, else one built in the plugin's own checkout.
---@return string
function M.program()
  local file = vim.fs.normalize(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2)))
  local checkout = file:match('(.*)/editors/nvim/')
  local candidates = { 'inhabit', vim.fs.normalize('~/.local/bin/inhabit'), vim.fs.normalize('~/.cargo/bin/inhabit') }
  table.insert(candidates, checkout and checkout .. '/target/release/inhabit')
  -- On Windows, `exepath` adds the `.exe`.
  return vim.iter(candidates):map(vim.fn.exepath):find(function(path)
    return path ~= ''
  end) or 'inhabit'
end

--- Says how to get the program if it is missing. Neovim itself only logs that.
function M.warn_if_missing()
  local command = (vim.lsp.config.inhabit or {}).cmd
  if type(command) == 'table' and vim.fn.executable(command[1]) == 0 then
    vim.notify(('Inhabit: `%s` was not found. %s'):format(command[1], M.advice), vim.log.levels.WARN)
  end
end

return M
