---@type vim.lsp.Config
return {
  cmd = { require('inhabit.server').program(), 'lsp' },
  filetypes = { 'haskell', 'lhaskell' },
  root_markers = { 'cabal.project', 'stack.yaml', '.git' },
  commands = {
    ['inhabit.more'] = function()
      require('inhabit').pick()
    end,
  },
}
