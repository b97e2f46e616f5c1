-- Lets a plugin manager install the Neovim plugin, which is in editors/nvim, from this repository.
local root = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, 'S').source:sub(2))))
local plugin = vim.fs.joinpath(root, 'editors', 'nvim')
vim.opt.runtimepath:append(plugin)
dofile(vim.fs.joinpath(plugin, 'plugin', 'inhabit.lua'))
