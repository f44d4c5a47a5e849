namespace AllocGen.Tests.Faults;

/// <summary>What each kind of call may do when a fault strikes in it. Anything else fails the scenario.</summary>
internal static class Contract
{
    /// <summary>A release does its work whatever happens, and then passes on only a callback's exception.</summary>
    public static void Release(Action release)
    {
        try
        {
            release();
        }
        catch (CallbackException)
        {
        }
    }

    /// <summary>A TryAcquire reports lack of memory as false.</summary>
    public static BufferRef TryAcquire(IBufferSource source, int size)
    {
        BufferRef buffer = default;
        Release(() => source.TryAcquire(size, out buffer));
        return buffer;
    }

    /// <summary>Any other call may fail, and has then changed nothing. Only a blocking one may throw an interrupt.</summary>
    public static bool Attempt(Action call, bool blocks = false)
    {
        try
        {
            call();
            return true;
        }
        catch (Exception error)
            when (error is OutOfMemoryException or CallbackException or BufferException { Error: BufferError.Exhausted })
        {
            Assert.True(Fault.HasStruck, $"A call failed with no fault: {error}");
            return false;
        }
        catch (ThreadInterruptedException) when (blocks)
        {
            // So that the check at the end of the run finds that the interrupt was not lost.
            Thread.CurrentThread.Interrupt();
            return false;
        }
    }

    /// <summary>Returns default if the call failed.</summary>
    public static T? Attempt<T>(Func<T> call, bool blocks = false)
    {
        T? result = default;
        Attempt(() => { result = call(); }, blocks);
        return result;
    }

    /// <summary>Ends a reference for a successor, or fails and leaves it alive. Returns whichever is.</summary>
    public static BufferRef Replace(BufferRef reference, Func<BufferRef, BufferRef> replace)
    {
        if (reference.IsDefault) return reference;
        BufferRef successor = Attempt(() => replace(reference));
        Assert.Equal(successor.IsDefault, reference.IsAlive);
        return successor.IsDefault ? reference : successor;
    }
}
