import asyncio
import contextlib
from http import HTTPStatus

import pytest
from websockets.asyncio.server import serve
from websockets.exceptions import ConnectionClosed

from bridge.virtual import Setup, VirtualTurtle

CONNECT = "local url = ... local socket = assert(http.websocket(url)) "


@contextlib.asynccontextmanager
async def server(handler, pages=None):
    def page(connection, request):
        if request.path != "/socket":
            text = (pages or {}).get(request.path)
            return connection.respond(HTTPStatus.OK if text else HTTPStatus.NOT_FOUND, text or "")
        return None

    async def quietly(connection):
        with contextlib.suppress(ConnectionClosed):
            await handler(connection)
            await connection.wait_closed()

    async with serve(quietly, "127.0.0.1", 0, process_request=page, max_size=None) as listening:
        yield listening.sockets[0].getsockname()[1]


async def echo(connection):
    async for message in connection:
        await connection.send(message)


async def run(source, handler=echo, turtle=None):
    turtle = turtle or VirtualTurtle(Setup((3, 3, 3), fuel=None))
    turtle.disk.write("test.lua", CONNECT + source)
    async with server(handler) as port, asyncio.timeout(60):
        ending = await turtle.run(f"test ws://127.0.0.1:{port}/socket")
    assert ending.error is None
    return turtle


def printed(turtle):
    return turtle.screen.split()


@pytest.mark.parametrize(
    ("version", "event"), [((1, 113, 1), "websocket_failure"), ((1, 101, 4), "websocket_closed")]
)
async def test_a_peer_that_hangs_up_in_the_handshake(version, event):
    turtle = VirtualTurtle(Setup((3, 3, 3), version=version))
    turtle.disk.write("test.lua", "http.websocketAsync(...) print((os.pullEvent()))")
    async with await asyncio.start_server(lambda _, writer: writer.close(), "127.0.0.1") as peer:
        await turtle.run(f"test ws://127.0.0.1:{peer.sockets[0].getsockname()[1]}/")
    assert printed(turtle) == [event]


async def test_wget_runs_a_page_with_arguments_and_saves_one():
    turtle = VirtualTurtle(Setup((3, 3, 3)))
    async with server(echo, {"/a.lua": "term.clear() print(...)"}) as port:
        await turtle.run(f"wget run http://127.0.0.1:{port}/a.lua one two")
        assert printed(turtle) == ["one", "two"]
        await turtle.run(f"wget http://127.0.0.1:{port}/a.lua")
        assert turtle.disk.read("a.lua").endswith("print(...)")
        assert (await turtle.run(f"wget run http://127.0.0.1:{port}/b.lua")).error == "Failed."


async def test_only_the_given_port_is_reached():
    visits = []

    async def note(connection):
        visits.append(connection)

    async with server(note) as other:
        turtle = await run(f'print(http.websocket("ws://127.0.0.1:{other}/socket"))')
    assert "Could not connect" in turtle.screen
    assert not visits
    refusal = turtle.evaluate(f'return http.checkURL("http://127.0.0.1:{other}/")')
    assert refusal == [False, "Domain not permitted"]


async def test_bytes_and_limits():
    turtle = await run("""
        socket.send("\\255", true) print(socket.receive():byte())
        socket.send("\\255") print(#socket.receive())
        socket.send(("x"):rep(131072)) print(#socket.receive())
        print(pcall(socket.send, ("x"):rep(131073)))
        for _ = 1, 3 do assert(http.websocket(url)) end
        print((pcall(http.websocket, url)))
        socket.close() print((pcall(socket.send, "x")))""")
    assert " ".join(printed(turtle)) == "255 3 131072 false Message is too large false false"


async def test_later_fragments_are_dropped_and_an_oversize_message_closes_the_socket():
    async def send(connection):
        await connection.recv()
        await connection.send(["first", "second"])
        await connection.recv()
        await connection.send("x" * 131073)

    source = 'socket.send("") print(socket.receive()) socket.send("") print(socket.receive())'
    assert printed(await run(source, send)) == ["first", "false", "nil"]


@pytest.mark.parametrize(
    ("waiting", "count"), [("work()", 0), ("parallel.waitForAny(work, listen)", 5)]
)
async def test_messages_are_lost_without_a_receiver(waiting, count):
    async def send(connection):
        await connection.recv()
        for _ in range(5):
            await connection.send("x")
        await connection.close()

    turtle = await run(
        f"""local count = 0
        local function work() os.pullEvent("websocket_closed") end
        local function listen() while os.pullEvent("websocket_message") do count = count + 1 end end
        socket.send("") {waiting} print(count)""",
        send,
    )
    assert printed(turtle) == [str(count)]


async def test_a_slow_answer_beats_a_time_out_however_far_the_turtle_has_run():
    async def answer_late(connection):
        await connection.recv()
        await asyncio.sleep(0.1)
        await connection.send("late")

    turtle = await run(
        """parallel.waitForAll(
            function() print((socket.receive(30))) end,
            function() for _ = 1, 200 do turtle.turnLeft() end socket.send("") end)
        turtle.turnLeft()""",
        answer_late,
    )
    assert printed(turtle) == ["late"]
    assert turtle.counters.ticks == 201 * 8


async def test_a_short_time_out_still_ends_and_costs_no_ticks():
    turtle = await run("turtle.up() print(socket.receive(1)) turtle.up()")
    assert printed(turtle) == ["nil"]
    assert turtle.counters.ticks == 16


async def test_waiting_for_a_mob_is_virtual_and_counts():
    turtle = VirtualTurtle(Setup((3, 3, 3), fuel=None))
    turtle.add_mob((0, 0, 0), 20 * 600)
    await run("while not turtle.forward() do sleep(1) end", turtle=turtle)
    assert turtle.counters.ticks >= 20 * 600


async def test_a_disconnect_is_an_event_for_lua_and_an_abnormal_close_for_the_server():
    codes = []

    async def watch(connection):
        await connection.wait_closed()
        codes.append(connection.close_code)

    turtle = VirtualTurtle(Setup((3, 3, 3), fuel=None))
    turtle.inject("disconnect", 1, within=3)
    source = """parallel.waitForAll(function() print((os.pullEvent("websocket_closed"))) end,
        function() for _ = 1, 5 do turtle.up() end end)"""
    await run(source, watch, turtle)
    assert (printed(turtle), codes) == (["websocket_closed"], [1006])


async def test_busy_turtles_share_the_loop_and_stop_when_cancelled():
    turtles = [VirtualTurtle(Setup((3, 3, 3))) for _ in range(10)]
    for turtle in turtles:
        turtle.disk.write("startup.lua", "while true do turtle.turnLeft() end")
    tasks = [asyncio.create_task(turtle.run()) for turtle in turtles]
    while not all(turtle.counters.actions > 50 for turtle in turtles):
        await asyncio.sleep(0)
    for task in tasks:
        task.cancel()
    await asyncio.wait(tasks)
    assert asyncio.all_tasks() == {asyncio.current_task()}
