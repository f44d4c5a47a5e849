// A responder that looks replies up, or builds them, and passes them on through tasks.
sealed class Replies(Wire wire, Nodes arena, IReadOnlyDictionary<int, Packet> canned)
{
    public int CannedLength(int code)
    {
        var reply = canned.GetValueOrDefault(code);
        return reply.IsAlive ? reply.Length : 0;
    }

    public Task<Packet> Ready()
    {
        var reply = wire.Acquire(8);
        return Task.FromResult(reply);
    }

    public Task<Packet> ReadyButReleased()
    {
        using var reply = wire.Acquire(8);
        return Task.FromResult(reply); // warning ALG1005
    }

    public void Complete(TaskCompletionSource<Packet> request)
    {
        var reply = wire.Acquire(8);
        request.SetResult(reply);
    }

    public void CompleteButReleased(TaskCompletionSource<Packet> request)
    {
        using var reply = wire.Acquire(8);
        request.SetResult(reply); // warning ALG1005
    }

    public int Status(bool found)
    {
        var reply = wire.Acquire(8);
        var status = found switch { true => 200, false => 404 };
        reply.Release();
        return status;
    }

    public int StatusOrThrow(int code)
    {
        var reply = wire.Acquire(8); // warning ALG1001
        var status = code switch { 0 => 200, _ => throw new InvalidDataException() };
        reply.Release();
        return status;
    }

    public int Scratch()
    {
        var before = arena.New(1);
        arena.Free();
        var after = arena.New(2);
        var sum = arena.Get(after);
        return sum + arena.Get(before); // warning ALG4001
    }
}
