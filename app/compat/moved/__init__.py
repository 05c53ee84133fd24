"""Where released names went, a file for each topic. `finder` merges these tables from all files:

- `MODULES`: old module → new module.
- `NAMES`: module → {name that left it → "module", or "module:name" if it was renamed too}.
- `MEMBERS`: "module:Class.member" that was removed → "module:name" of a function or property.
- `DECORATORS`: "module:function" → "module:name" of a decorator that takes its released arguments.
"""
