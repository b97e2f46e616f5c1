local M = {}

function M.check()
  vim.health.start('inhabit')
  local config = vim.lsp.config.inhabit
  local program = type(config.cmd) == 'table' and config.cmd[1] or 'inhabit'
  if vim.fn.executable(program) == 0 then
    return vim.health.error(('`%s` was not found'):format(program), require('inhabit.server').advice)
  end
  vim.health.ok('the server is ' .. vim.fn.exepath(program))
  if #vim.lsp.get_clients({ name = 'inhabit' }) > 0 then
    vim.health.ok('the server is running')
  else
    vim.health.info("the server is not running: it needs vim.lsp.enable('inhabit') and a Haskell file")
  end
  local options = config.init_options or {}
  if not options.trusted then
    vim.health.info('verifying and examples are off without trust; see :help inhabit-trust')
  end

  vim.health.start('inhabit doctor')
  local doctor = vim.system({ program, 'doctor', '--ghc', options.ghc or '' }):wait(60000)
  -- A remedy is indented below its warning.
  for line in doctor.stdout:gsub('\n +', ' — '):gmatch('[^\n]+') do
    local level, text = line:match('^(%S+)%s+(.*)')
    vim.health[level == 'ok' and 'ok' or 'warn'](text)
  end
  if doctor.code ~= 0 then
    vim.health.error('inhabit doctor failed: ' .. doctor.stderr)
  end
end

return M
