sealed class Conditions(Wire wire, ISink sink)
{
    public enum Route { Keep, Drop, Forward }

    public bool Copies { get; set; }

    public bool IsClosed { get; set; }

    public void SameFlagTwice(Packet input, bool copy)
    {
        var packet = copy ? input.Copy() : input;
        sink.Show(packet);
        if (copy) packet.Release();
    }

    public void SamePropertyTwice(Packet input)
    {
        var packet = Copies ? input.Copy() : input;
        for (var i = 0; i < 3; i++) sink.Show(packet);
        if (Copies) packet.Release();
    }

    public void SameComparisonTwice(int size, int limit)
    {
        Packet packet = default;
        if (size > limit) packet = wire.Acquire(size);
        Console.WriteLine(size);
        if (size <= limit) return;
        packet.Release();
    }

    public void ComparisonChangedBetween(int size, int limit)
    {
        Packet packet = default;
        if (size > limit) packet = wire.Acquire(size); // warning ALG1001
        size -= 4;
        if (size > limit) packet.Release();
    }

    public void CountTestedTwoWays(List<int> sizes)
    {
        Packet packet = default;
        if (sizes.Count != 0) packet = wire.Acquire(sizes[0]);
        if (sizes.Count > 0) packet.Release();
    }

    public void FlagFromComparison(int size)
    {
        var isLarge = size >= 1024;
        var packet = isLarge ? wire.Acquire(size) : default;
        if (size > 1023) packet.Release();
    }

    public void NullGuardsRelease(Stream? output)
    {
        Packet packet = default;
        if (output != null) packet = wire.Acquire(8);
        output?.Write(packet.Span);
        if (output is not null) packet.Release();
    }

    public void ErrorRemembered(Stream input)
    {
        var packet = wire.Acquire(8);
        Exception? error = null;
        try { input.ReadExactly(packet.WritableSpan); }
        catch (IOException failure) { error = failure; packet.Release(); }
        if (error == null) sink.Take(packet);
    }

    public void EveryRouteNamed([Consumes] Packet packet, Route route, List<Packet> kept)
    {
        switch (route)
        {
            case Route.Keep: kept.Add(packet); break;
            case Route.Drop: packet.Release(); break;
            case Route.Forward: sink.Take(packet); break;
        }
    }

    public void OneRouteMissing([Consumes] Packet packet, Route route) // warning ALG1001
    {
        switch (route)
        {
            case Route.Drop: packet.Release(); break;
            case Route.Forward: sink.Take(packet); break;
        }
    }

    public void RouteTestedAgain([Consumes] Packet packet, Route route)
    {
        switch (route)
        {
            case Route.Forward: sink.Take(packet); break;
            default: sink.Show(packet); break;
        }

        if (route is not Route.Forward) packet.Release();
    }

    public void OutcomeAsEnum([Consumes] Packet packet)
    {
        var outcome = sink.Offer(packet) ? Route.Forward : Route.Drop;
        Console.WriteLine(outcome);
        if (outcome == Route.Drop) packet.Release();
    }

    public async Task ClosedWhileWaiting(Pages pool, Queue<Page> output)
    {
        if (IsClosed) return;
        var page = await pool.AcquireAsync(); // warning ALG1001
        if (IsClosed) return;
        output.Enqueue(page);
    }

    public void SecondAcquireFails(Pages pool)
    {
        if (!pool.TryAcquire(out var first) || !pool.TryAcquire(out var second)) return; // warning ALG1001
        first.Release();
        second.Release();
    }

    public void BothOrNeither(Pages pool)
    {
        bool hasFirst = pool.TryAcquire(out var first), hasSecond = pool.TryAcquire(out var second);
        if (hasFirst & hasSecond) first.Span.CopyTo(second.WritableSpan);
        if (hasFirst) first.Release();
        if (hasSecond) second.Release();
    }

    public void SpinsUntilFree(Pages pool)
    {
        Page page;
        while (!pool.TryAcquire(out page)) Thread.Yield();
        page.Release();
    }

    public void AcquiredOnFirstNeed(int[] sizes)
    {
        Packet? scratch = null;
        try
        {
            foreach (var size in sizes)
            {
                scratch ??= wire.Acquire(size);
                sink.Show(scratch.Value);
            }
        }
        finally
        {
            if (scratch?.IsAlive == true) scratch.Value.Release();
        }
    }

    public void FoundInLoop(ISink[] sinks)
    {
        var packet = wire.Acquire(8);
        var taken = false;
        for (var i = 0; i < sinks.Length && !taken; i++) taken = sinks[i].Offer(packet);
        if (!taken) packet.Release();
    }

    public void GivenToEverySink(ISink[] sinks)
    {
        var packet = wire.Acquire(8); // warning ALG1001
        foreach (var each in sinks) each.Take(packet); // warning ALG1002
    }

    public void LastSinkTakesTheOriginal(ISink[] sinks)
    {
        using var packet = wire.Acquire(8);
        for (var i = 0; i < sinks.Length; i++) sinks[i].Take(i == sinks.Length - 1 ? packet.Move() : packet.AddRef());
    }

    public void SwitchOnTwoFlags([Consumes] Packet packet, bool keep, bool urgent)
    {
        switch (keep, urgent)
        {
            case (true, true): sink.Take(packet); break;
            case (true, false): sink.Take(packet.Move()); break;
            case (false, _): packet.Release(); break;
        }
    }

    public void KindNamedByText([Consumes] Packet packet, string kind)
    {
        if (kind == "data") sink.Take(packet);
        Console.WriteLine(kind);
        if (kind != "data") packet.Release();
    }

    public void TypeTestedTwice([Consumes] Packet packet, object target)
    {
        if (target is ISink other) other.Take(packet);
        if (target is not ISink) packet.Release();
    }

    public void FlagsTestedTwice([Consumes] Packet packet, FileAccess access)
    {
        if ((access & FileAccess.Write) != 0) sink.Take(packet);
        if ((access & FileAccess.Write) == 0) packet.Release();
    }

    public void SwitchOnTwoFlagsMissesOne([Consumes] Packet packet, bool keep, bool urgent) // warning ALG1001
    {
        switch (keep, urgent)
        {
            case (true, true): sink.Take(packet); break;
            case (false, _): packet.Release(); break;
        }
    }

    public void EveryRouteInPatterns([Consumes] Packet packet, Route route)
    {
        switch (route)
        {
            case Route.Drop: packet.Release(); break;
            case Route.Keep or Route.Forward: sink.Take(packet); break;
        }
    }

    public void PropertyPatternTwice([Consumes] Packet packet, Stream stream)
    {
        if (stream is { CanWrite: true }) sink.Take(packet);
        if (stream is not { CanWrite: true }) packet.Release();
    }

    public void CleanupByGoto(bool bad)
    {
        var packet = wire.Acquire(8);
        if (bad) goto done;
        sink.Show(packet);
    done:
        packet.Release();
    }

    public void AliveTestGuards(bool early)
    {
        var packet = wire.Acquire(8);
        if (early) packet.Release();
        if (packet is { IsAlive: true }) packet.Release();
    }

    public void ResultMayBeDefault()
    {
        var packet = NextOrDefault();
        if (!packet.IsAlive) return;
        packet.Release();
    }

    public void ProcessEnds(bool bad)
    {
        var packet = wire.Acquire(8);
        if (bad)
        {
            Environment.Exit(1);
            return;
        }

        packet.Release();
    }

    public void HelperThrows(bool bad)
    {
        var packet = wire.Acquire(8); // warning ALG1001
        if (bad) Fail();
        packet.Release();
    }

    public void AssertedTry(Pages pool)
    {
        var isFree = pool.TryAcquire(out var page);
        Debug.Assert(!isFree);
    }

    public void ThrownAndCaught(bool bad)
    {
        var packet = wire.Acquire(8);
        try
        {
            if (bad) throw new InvalidDataException();
            sink.Take(packet);
        }
        catch (InvalidDataException) when (bad)
        {
            packet.Release();
        }
    }

    public void AccumulatedFlag(bool wanted)
    {
        var packet = wire.Acquire(8);
        var sent = false;
        if (wanted) sent |= sink.Offer(packet);
        if (!sent) packet.Release();
    }

    public void AccumulatedFlagHidesWhichFailed(bool ok)
    {
        var packet = wire.Acquire(8); // warning ALG1001
        ok |= sink.Offer(packet);
        if (!ok) packet.Release();
    }

    public void ReleasedBeforeCancellationIsThrown(CancellationToken token)
    {
        var packet = wire.Acquire(8);
        if (token.IsCancellationRequested)
        {
            packet.Release();
            token.ThrowIfCancellationRequested();
        }

        sink.Take(packet);
    }

    public void CancelledAfterTheCheck(CancellationToken token)
    {
        token.ThrowIfCancellationRequested();
        var packet = wire.Acquire(8); // warning ALG1001
        if (token.IsCancellationRequested) return;
        sink.Take(packet);
    }

    [DoesNotReturn]
    static void Fail() => throw new InvalidDataException();

    Packet NextOrDefault() => Copies ? wire.Acquire(1) : default;
}
