--- Lets the user type over the guessed literals of a fill.
local M = {}

---@param text string
---@return string
local function escaped(text)
  return (text:gsub('[\\$}]', '\\%0'))
end

--- Inserts the text around `slots` again as a snippet, in the current buffer.
---@param slots lsp.Range[] In order, and each on one line.
---@param encoding string
function M.make_tab_stops(slots, encoding)
  if #slots == 0 then
    return
  end
  local top = slots[1].start.line
  local lines = vim.api.nvim_buf_get_lines(0, top, slots[#slots].start.line + 1, true)
  local text = table.concat(lines, '\n')

  ---@param position lsp.Position
  ---@return integer
  local function offset(position)
    local index = position.line - top + 1
    local line_start = #table.concat(lines, '\n', 1, index) - #lines[index]
    return line_start + vim.str_byteindex(lines[index], encoding, position.character)
  end

  -- A snippet's later lines get the indentation of its first, so it takes the place of whole lines.
  local from, to = 0, #text
  local last_row, last_column = top + #lines - 1, #lines[#lines]
  if text:find('\t') then
    -- A snippet's tabs may become spaces, which would break Haskell's layout.
    slots = { slots[1] }
    from, to = offset(slots[1].start), offset(slots[1]['end'])
    last_row, last_column = top, to
  end

  local snippet, copied = '', from
  for number, slot in ipairs(slots) do
    local start, finish = offset(slot.start), offset(slot['end'])
    local before, literal = text:sub(copied + 1, start), text:sub(start + 1, finish)
    snippet = snippet .. ('%s${%d:%s}'):format(escaped(before), number, escaped(literal))
    copied = finish
  end
  vim.api.nvim_buf_set_text(0, top, from, last_row, last_column, {})
  -- In Normal mode, the cursor could not stand at the end of a line.
  local virtualedit = vim.wo.virtualedit
  vim.wo[0][0].virtualedit = 'onemore'
  vim.api.nvim_win_set_cursor(0, { top + 1, from })
  vim.snippet.expand(snippet .. escaped(text:sub(copied + 1, to)))
  vim.wo[0][0].virtualedit = virtualedit
end

return M
