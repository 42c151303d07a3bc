"""The kernel cache never runs stale code, and nothing that happens to its files stops a run."""

import errno
import fcntl
import sys
from pathlib import Path
from types import ModuleType

import numba
import pytest

from ralb.solvers.kernels import code_cache

CALLEE = """
from collections import namedtuple
from ralb.solvers.kernels.jit import inline
Pair = namedtuple("Pair", "{fields}")
STEP, UNUSED = {step}, {unused}
@inline
def stepped(x):
    return x + STEP
"""
CALLER = """
from ralb.solvers.kernels.jit import kernel
@kernel
def total(pair):
    return callee.stepped(pair.first)
"""
PART = """
from typing import NamedTuple
from ralb.solvers.kernels.jit import kernel
from ralb.solvers.kernels.parts import part
@part
class Rule(NamedTuple):
    most: int
    def beyond(self):
        return self.most + {step}
@kernel
def total(rule):
    return rule.beyond()
"""


@pytest.fixture
def call(tmp_path, monkeypatch):
    """Define the kernel anew, as another process would. Give its result, and if it was loaded."""
    monkeypatch.setenv("RALB_CACHE", str(tmp_path))

    def call(step=1, unused=0, fields="first second"):
        callee, caller = ModuleType("mine.callee"), ModuleType("mine.caller")
        for module in (ModuleType("mine"), callee, caller):
            monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(CALLEE.format(step=step, unused=unused, fields=fields), vars(callee))
        caller.callee = callee
        exec(CALLER, vars(caller))
        return caller.total(callee.Pair(10, 20)), bool(caller.total.stats.cache_hits)

    return call


def test_only_an_edit_that_reaches_a_kernel_recompiles_it(call):
    assert call() == (11, False)
    assert call(unused=5) == (11, True)
    assert call(step=2) == (12, False)
    assert call(fields="second first") == (21, False)


def test_an_edited_method_of_a_part_recompiles_its_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("RALB_CACHE", str(tmp_path))
    found = []
    for step in (1, 1, 2):
        monkeypatch.setitem(sys.modules, "mine", module := ModuleType("mine"))
        exec(PART.format(step=step), vars(module))
        found.append((module.total(module.Rule(10)), bool(module.total.stats.cache_hits)))
    assert found == [(11, False), (11, True), (12, False)]


def test_code_compiled_for_debugging_is_not_loaded_by_other_runs(call, monkeypatch):
    with monkeypatch.context() as debugging:
        debugging.setattr(numba.config, "OPT", type(numba.config.OPT)(0))
        assert [call(), call()] == [(11, False), (11, True)]
    assert call() == (11, False)


def test_each_kind_of_processor_has_its_own_code(call, monkeypatch):
    call()
    codegen = type(code_cache.cpu_target.target_context.codegen())
    triple, _, features = code_cache.cpu_target.target_context.codegen().magic_tuple()
    monkeypatch.setattr(codegen, "magic_tuple", lambda self: (triple, "other", features))
    assert call() == (11, False)


@pytest.mark.parametrize("kept", [0, 20, -100])
def test_a_truncated_file_is_rebuilt(call, tmp_path, kept):
    call()
    (file,) = tmp_path.glob("kernels/*.code")
    file.write_bytes(file.read_bytes()[:kept])
    assert [call(), call()] == [(11, False), (11, True)]


def failing(code):
    def fail(*arguments):
        raise OSError(code, errno.errorcode[code])

    return fail


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_still_caches(call, monkeypatch, code):
    monkeypatch.setattr(fcntl, "flock", failing(code))
    assert [call(), call()] == [(11, False), (11, True)]


def test_a_full_disk_is_said_once(call, monkeypatch, caplog):
    monkeypatch.setattr(Path, "write_bytes", failing(errno.ENOSPC))
    assert [call(), call()] == [(11, False), (11, False)]
    assert caplog.text.count("compiled anew in memory") == 1


def test_a_cache_that_cannot_be_made_is_said(call, tmp_path, caplog):
    (tmp_path / "kernels").touch()
    assert call() == (11, False)
    assert "Set RALB_CACHE" in caplog.text
