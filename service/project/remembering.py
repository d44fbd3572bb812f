"""Keeps a method's answers with its object, as a large plan asks about the same times again and again.

`functools.lru_cache` would keep the object alive, or keep it from being pickled.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Method = TypeVar("Method", bound=Callable[..., Any])
MOST_ANSWERS = 1 << 15


def remembered(method: Method) -> Method:
    """For one that takes no keywords, and never answers None."""
    name = f"_answers_of_{method.__name__}"

    @wraps(method)
    def recall(self: Any, *question: Any) -> Any:
        if (answers := getattr(self, name, None)) is None or len(answers) > MOST_ANSWERS:
            setattr(self, name, answers := {})
        if (answer := answers.get(question)) is None:
            answer = answers[question] = method(self, *question)
        return answer

    return cast(Method, recall)
