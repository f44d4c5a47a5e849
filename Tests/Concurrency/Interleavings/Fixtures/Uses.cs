namespace AllocGen.Tests;

/// <summary>
/// What scenarios do with buffers. An owner marks the first byte, and clears it before letting go, so that a second owner is seen.
/// </summary>
internal static class Uses
{
    private const byte Mark = 1;

    public static BufferRef Own(this BufferRef buffer)
    {
        Span<byte> bytes = buffer.WritableSpan;
        Assert.True(bytes[0] == 0, "A buffer was handed out while it had an owner, or after it was freed.");
        bytes[0] = Mark;
        return buffer;
    }

    public static void AssertOwned(this BufferRef buffer) =>
        Assert.True(buffer.Span[0] == Mark, "A buffer was reused, scrubbed or freed under its owner.");

    public static BufferRef Disown(this BufferRef buffer)
    {
        buffer.AssertOwned();
        buffer.WritableSpan[0] = 0;
        return buffer;
    }

    public static void Finish(this BufferRef buffer) => buffer.Disown().Release();

    public static void Use(this BufferRef buffer) => buffer.Own().Finish();

    /// <summary>Acquires, uses and releases a buffer, unless the source refuses.</summary>
    public static bool TryUse(this IBufferSource source, int size = 1)
    {
        if (!source.TryAcquire(size, out BufferRef buffer)) return false;
        buffer.Use();
        return true;
    }

    /// <summary>Acquires and releases a buffer without looking at its bytes, unless the source refuses.</summary>
    public static void TryTouch(this IBufferSource source)
    {
        if (source.TryAcquire(1, out BufferRef buffer)) buffer.Release();
    }

    /// <summary>Acquires a buffer that must be there.</summary>
    public static BufferRef Take(this IBufferSource source, int size = 1)
    {
        Assert.True(source.TryAcquire(size, out BufferRef buffer), "A request was refused although a buffer was free.");
        return buffer;
    }

    /// <summary>Brings that many buffers of a fresh source to where the seating says.</summary>
    public static void Seat(this IBufferSource source, int count, Seating seating)
    {
        // A pool begins with its buffers on the stack. A manager needs a round to put them there.
        for (int rounds = (source is SamplePool ? 0 : 1) + (seating == Seating.Stacked ? 0 : 1); rounds > 0; rounds--)
        {
            foreach (BufferRef buffer in Enumerable.Range(0, count).Select(_ => source.Take()).ToArray()) buffer.Release();
        }

        int claims = seating switch
        {
            Seating.Biased => Ring.ClaimsToEarnBias,
            Seating.NearlyBiased => Ring.ClaimsToEarnBias - Race.Pick(1, 2),
            _ => 0,
        };
        for (; claims > 0; claims--) source.Take().Release();
    }

    /// <summary>Gives that many new threads a ring each, and returns them still alive.</summary>
    public static List<Thread> UseByCrowd(this IBufferSource source, int threads)
    {
        List<Thread> crowd = [];
        Race.On(1, () =>
        {
            while (crowd.Count < threads)
            {
                source.Take().Release();
                crowd.Add(Thread.CurrentThread);
                Race.BecomeNewThread(survive: true);
            }
        });
        return crowd;
    }

    /// <summary>Returns false if the action throws one of the errors given.</summary>
    public static bool Succeeds(Action action, params BufferError[] allowed)
    {
        try
        {
            action();
            return true;
        }
        catch (BufferException error) when (allowed.Contains(error.Error))
        {
            return false;
        }
    }
}
