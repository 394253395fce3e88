"""Compute two published systems natively and in every engine, and compare."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """There are no options."""


def run(arguments: argparse.Namespace) -> int:
    from sagerel import demo

    return demo.run()
