_LHP_SANDBOX_TABLES = []
_LHP_SANDBOX_PATTERN = ""


def _lhp_sandbox_name(name):
    """The sandbox's own name for a table that it produces. Anything else stays."""
    if not isinstance(name, str):
        return name
    parts = [part.replace("`", "").strip().lower() for part in name.split(".")]
    same_ending = [table for table in _LHP_SANDBOX_TABLES if table[-2:] == parts[-2:]]
    if len(same_ending) == 1 and 2 in (len(parts), len(same_ending[0])):
        is_produced = len(parts) <= 3
    else:
        is_produced = len(parts) == 3 and parts in same_ending
    if not is_produced:
        return name
    qualifier, _, last = name.rpartition(".")
    table = last.replace("`", " ").strip()
    start = last.replace("`", " ").index(table)
    end = start + len(table)
    renamed = _LHP_SANDBOX_PATTERN.replace("{table}", last[start:end])
    return f"{qualifier}.{last[:start]}{renamed}{last[end:]}"
