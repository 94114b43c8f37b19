--- The :While command.
local server = require('while-lsp.server')

local M = {}

---@class while_lsp.Subcommand
---@field run fun(buffer: integer, arguments: string[])
---@field choices? (fun(): string[])[] For each argument.

---@return string[]
local function hint_choices()
  return vim.list_extend(server.analyses(), { 'wp', 'ssa', 'auto', 'none' })
end

---@param ... string
---@return fun(): string[]
local function one_of(...)
  local words = { ... }
  return function()
    return words
  end
end

--- From a definition, a view is about the program beside it.
---@param buffer integer
---@return integer?
local function program_for(buffer)
  if vim.bo[buffer].filetype ~= 'while_analysis' then
    return buffer
  end
  for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
    local shown = vim.api.nvim_win_get_buf(window)
    if vim.bo[shown].filetype == 'while' then
      return shown
    end
  end
end

--- A subcommand that takes an analysis, and perhaps one more option.
---@param name string
---@param option? string
---@param choices? fun(): string[]
---@return while_lsp.Subcommand
local function view(name, option, choices)
  return {
    choices = { server.analyses, choices },
    run = function(buffer, arguments)
      local options = { view = name, analysis = arguments[1] }
      if option then
        options[option] = arguments[2]
      end
      local program = program_for(buffer)
      if program then
        require('while-lsp.views').show(program, options)
      else
        server.complain('open a program beside this definition first')
      end
    end,
  }
end

--- A view that takes no analysis.
---@param name string
---@return while_lsp.Subcommand
local function plain_view(name)
  return { run = view(name).run }
end

local FLAGS = {
  natural = { semantics = 'natural' },
  structural = { semantics = 'structural' },
  axiomatic = { semantics = 'axiomatic' },
  ['--expressions'] = { expressions = true },
  ['--unfold=direct'] = { unfold = 'direct' },
}

--- A derivation or the paths. The arguments that are no options are first values and input.
---@param name string
---@param choices fun(): string[]
---@return while_lsp.Subcommand
local function semantics_view(name, choices)
  return {
    choices = { choices, choices, choices },
    run = function(buffer, arguments)
      local options = { view = name, start = '' }
      for _, argument in ipairs(arguments) do
        local option, number = argument:match('^%-%-(%a+)=(%d+)$')
        if FLAGS[argument] then
          options = vim.tbl_extend('force', options, FLAGS[argument])
        elseif option == 'step' or option == 'unroll' then
          options[option] = tonumber(number)
        else
          options.start = options.start .. ' ' .. argument
        end
      end
      require('while-lsp.views').show(buffer, options)
    end,
  }
end

---@type table<string, while_lsp.Subcommand>
local subcommands = {
  table = view('table', 'solution', one_of('mfp', 'mop')),
  equations = view('equations'),
  trace = view('trace', 'solver', one_of('worklist', 'nodes', 'chaotic', 'jacobi')),
  conditions = plain_view('conditions'),
  answers = plain_view('answers'),
  wp = plain_view('wp'),
  dominance = plain_view('dominance'),
  dependence = plain_view('dependence'),
  flows = plain_view('flows'),
  ssa = {
    choices = { one_of('minimal', 'pruned') },
    run = function(buffer, arguments)
      require('while-lsp.views').show(buffer, { view = 'ssa', pruned = arguments[1] == 'pruned' })
    end,
  },
  slice = {
    choices = { one_of('backward', 'forward', 'text'), one_of('text') },
    run = function(buffer, arguments)
      local client = server.client(buffer)
      if client then
        local position = vim.lsp.util.make_position_params(0, client.offset_encoding).position
        local options = { view = 'slice', position = position, forward = vim.list_contains(arguments, 'forward') }
        require(vim.list_contains(arguments, 'text') and 'while-lsp.views' or 'while-lsp.slices').show(buffer, options)
      end
    end,
  },
  derive = semantics_view(
    'derivation',
    one_of('natural', 'structural', 'axiomatic', '--expressions', '--unfold=direct', '--step=1')
  ),
  paths = semantics_view('paths', one_of('--unroll=2')),
  explain = {
    choices = { server.analyses, one_of('in', 'out') },
    run = function(buffer, arguments)
      local client = server.client(buffer)
      if client then
        require('while-lsp.explain').explain(buffer, {
          position = vim.lsp.util.make_position_params(0, client.offset_encoding).position,
          analysis = arguments[1],
          side = arguments[2],
          fact = arguments[3] and table.concat(arguments, ' ', 3),
        })
      end
    end,
  },
  hints = {
    choices = { hint_choices, one_of('in', 'out') },
    run = function(_, arguments)
      ---@param analysis string?
      local function choose(analysis)
        if analysis then
          server.configure({ hints = { analysis = analysis, side = arguments[2] } })
        end
      end
      if arguments[1] then
        choose(arguments[1])
      else
        vim.ui.select(hint_choices(), { prompt = 'The analysis to show beside each block' }, choose)
      end
    end,
  },
  define = {
    choices = { one_of('mine'), require('while-lsp.define').templates },
    run = function(buffer, arguments)
      require('while-lsp.define').define(buffer, arguments[1], arguments[2])
    end,
  },
  format = {
    run = function(buffer)
      require('while-lsp.format').format(buffer)
    end,
  },
  run = {
    run = function(buffer, arguments)
      require('while-lsp.run').run(buffer, table.concat(arguments, ' '))
    end,
  },
}

---@return string[]
local function names()
  local all = vim.tbl_keys(subcommands)
  table.sort(all)
  return all
end

---@param words string[]
---@param reveals? boolean Whether to show what would answer an open question of an exercise.
function M.execute(words, reveals)
  server.reveals = reveals or false
  local subcommand = subcommands[words[1]]
  if subcommand then
    subcommand.run(vim.api.nvim_get_current_buf(), vim.list_slice(words, 2))
  else
    server.complain('after `:While` comes one of ' .. table.concat(names(), ', '))
  end
end

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  local words = vim.split(line:match('While!?%s+(.*)') or '', '%s+')
  local choices = #words == 1 and names or vim.tbl_get(subcommands, words[1], 'choices', #words - 1)
  return vim.tbl_filter(function(choice)
    return vim.startswith(choice, lead)
  end, choices and choices() or {})
end

return M
