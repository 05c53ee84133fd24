"""The calculators. Each page is a module with `DEFAULTS`, an `answer`, and its `CHARTS`."""

from app.web.planner.routes import router

__all__ = ["router"]
