"""Simulated studies to look around in."""

from app.observations.demo.assembly_line import create_demo
from app.observations.demo.bricklayers import create_crew_demo
from app.observations.demo.library import create_count_demo
from app.observations.demo.office import create_self_report_demo

__all__ = ["create_count_demo", "create_crew_demo", "create_demo", "create_self_report_demo"]
