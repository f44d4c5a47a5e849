// Ways for a method to note that it has handed a reference over.
sealed class Outcomes(Wire wire, ISink[] sinks)
{
    [Flags]
    enum Done { Nothing = 0, Logged = 1, Sent = 2 }

    public void Bits(bool send)
    {
        var packet = wire.Acquire(8);
        var done = Done.Logged;
        if (send)
        {
            sinks[0].Take(packet);
            done |= Done.Sent;
        }

        done &= ~Done.Logged;
        if ((done & Done.Sent) == 0) sinks[0].Show(packet);
        if (!done.HasFlag(Done.Sent)) packet.Release();
    }

    public void WrongBit()
    {
        var packet = wire.Acquire(8); // warning ALG1001
        var done = Done.Nothing;
        done |= Done.Logged;
        if ((done & Done.Logged) == 0) packet.Release();
    }

    public void Word()
    {
        var packet = wire.Acquire(8);
        var outcome = sinks[0].Offer(packet) ? "sent" : "refused";
        if (outcome == "refused") packet.Release();
    }

    public void MisspeltWord()
    {
        var packet = wire.Acquire(8); // warning ALG1001
        var outcome = sinks[0].Offer(packet) ? "sent" : "refused";
        if (outcome is "refusde") packet.Release();
    }

    public void ExactlyOne(bool left, bool right)
    {
        var packet = wire.Acquire(8);
        if (left ^ right) sinks[0].Take(packet);
        if (left == right) packet.Release();
    }

    public void Taker()
    {
        var packet = wire.Acquire(8);
        ISink? taker = null;
        foreach (var sink in sinks)
        {
            if (!sink.Offer(packet)) continue;
            taker = sink;
            break;
        }

        if (taker is null) packet.Release();
    }

    public void IndexAtTheEnd()
    {
        var packet = wire.Acquire(8);
        int i;
        for (i = 0; i < sinks.Length; i++)
        {
            if (sinks[i].Offer(packet)) break;
        }

        if (i == sinks.Length) packet.Release();
    }

    public void IndexPastTheEnd()
    {
        var packet = wire.Acquire(8);
        var i = 0;
        while (i < sinks.Length && !sinks[i].Offer(packet)) i++;
        if (i >= sinks.Length) packet.Release();
    }

    public void LeavesWhenNoneTookIt()
    {
        var packet = wire.Acquire(8); // warning ALG1001
        var i = 0;
        while (i < sinks.Length && !sinks[i].Offer(packet)) i++;
        if (i == sinks.Length) throw new InvalidOperationException("Every sink is full.");
    }
}
