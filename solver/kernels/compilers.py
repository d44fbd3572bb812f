"""numba's compiler, less the work that gains a kernel nothing."""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

#: An array is seven of them.
MANY_ARGUMENTS = 400


class _OptimisedWhole(JITCodeLibrary):  # type: ignore[misc]
    """Skips the first pass over a function that has many arguments to unpack. Two over the module follow."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        is_wrapper = module.name == "wrapper"
        if not is_wrapper and all(len(list(each.arguments)) <= MANY_ARGUMENTS for each in module.functions):
            super()._optimize_functions(module)


class _LinkedOnly(JITCodeLibrary):  # type: ignore[misc]
    """Makes no machine code. Each caller links in a copy of the LLVM code, so none would ever run."""

    #: There is then no address to store an environment at. A lean kernel reads none.
    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class OuterCompiler(Compiler):  # type: ignore[misc]
    """For a kernel that Python calls."""

    library: Any = _OptimisedWhole

    def define_pipelines(self) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
        self.state.library.enable_object_caching()
        return super().define_pipelines()


class InnerCompiler(OuterCompiler):
    library = _LinkedOnly
