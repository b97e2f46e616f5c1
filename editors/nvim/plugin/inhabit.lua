if vim.g.loaded_inhabit or vim.fn.has('nvim-0.11') == 0 then
  return
end
vim.g.loaded_inhabit = true

local subcommands = { 'fill', 'pick', 'next', 'prev', 'query' }

vim.api.nvim_create_user_command('Inhabit', function(command)
  local name, rest = command.args:match('^(%S+)%s*(.*)')
  if not vim.list_contains(subcommands, name) then
    local message = 'Inhabit: expected one of ' .. table.concat(subcommands, ', ')
    return vim.notify(message, vim.log.levels.ERROR)
  end
  require('inhabit')[name](rest ~= '' and rest or nil)
end, {
  nargs = 1,
  desc = 'Fill Haskell typed holes',
  complete = function(typed, line)
    local is_first_word = not line:match('Inhabit%s+%S+%s')
    return vim.tbl_filter(function(name)
      return is_first_word and vim.startswith(name, typed)
    end, subcommands)
  end,
})

for _, name in ipairs(subcommands) do
  vim.keymap.set('n', ('<Plug>(inhabit-%s)'):format(name), function()
    require('inhabit')[name]()
  end, { desc = 'Inhabit: ' .. name })
end

local group = vim.api.nvim_create_augroup('inhabit', {})

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = { 'haskell', 'lhaskell' },
  once = true,
  callback = vim.schedule_wrap(function()
    require('inhabit.server').warn_if_missing()
  end),
})

-- Without this, CTRL-X CTRL-O would neither expand an item nor add its import. Only a buffer's
-- first call can turn on `autotrigger`, so this one waits until the user's own have had their turn.
vim.api.nvim_create_autocmd('LspRequest', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    local request = event.data.request
    local is_completion = request.type == 'pending' and request.method == 'textDocument/completion'
    if is_completion and client and client.name == 'inhabit' then
      vim.lsp.completion.enable(true, client.id, request.bufnr)
    end
  end,
})
