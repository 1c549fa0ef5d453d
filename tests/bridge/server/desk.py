"""The least that a client can talk to: it hands out one leg, and keeps all that it hears."""

import json
from contextlib import asynccontextmanager

from bridge.protocol import messages
from bridge.server.listener import Listener
from bridge.settings import BridgeSettings
from tests.bridge.rig import switched_on, until
from turtlegp.language.lua import stage_program


class Desk:
    def __init__(self):
        self.hello = self.channel = self.status = self.port = None
        self.reports, self.stocks, self.results, self.stages = [], [], {}, []
        self.attempt, self.mode = 1, "run"
        self.on_result = lambda result: None

    @property
    def install_line(self):
        return f"wget run http://127.0.0.1:{self.port}/install token"

    def admit(self, hello, channel):
        self.hello, self.channel = hello, channel
        channel.push(messages.welcome("1"))
        self.order(self.mode)
        return self

    def order(self, mode):
        self.mode = mode
        order = messages.order("leg", len(self.stages) - 1, len(self.results), self.attempt, mode)
        self.channel.push(order if self.stages else messages.STAND_DOWN)

    def deploy(self, program):
        staged = stage_program(program, client=self.hello.version)
        self.stages = [json.dumps(staged.job), *staged.stages]
        self.order("run")
        return staged.prediction

    def answer(self, message):
        if isinstance(message, messages.Fetch):
            return messages.chunk(message, self.stages[message.stage])
        if isinstance(message, messages.Stock):
            return self.stocks.append(message)
        self.reports.append(message)
        self.status = message.leg
        for result in message.results:
            self.results[result.number] = result
            self.on_result(result)
        return messages.ACK

    def detach(self, channel):
        pass

    async def ask(self, frame):
        self.stocks.clear()
        self.channel.push(frame)
        await until(lambda: self.stocks)
        return self.stocks[0]

    async def ending(self):
        def has_ended():
            status = self.status
            return status and status.state != "running" and status.attempt == self.attempt

        await until(has_ended)
        return self.status

    async def need(self):
        await until(lambda: self.status and self.status.need)
        return self.status

    def try_again(self):
        self.attempt += 1
        self.order("run")


@asynccontextmanager
async def open_desk():
    desk = Desk()
    listener = Listener(BridgeSettings(), "token", desk.admit)
    desk.port = await listener.open()
    try:
        yield desk
    finally:
        await listener.close()


@asynccontextmanager
async def installed_at(desk, turtle):
    heard = len(desk.reports)
    async with switched_on(turtle, desk.install_line) as running:
        await until(lambda: len(desk.reports) > heard or running.done())
        assert not running.done(), turtle.screen
        yield
