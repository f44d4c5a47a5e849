namespace AllocGen;

/// <summary>
/// Ways to wait briefly that never throw <see cref="ThreadInterruptedException"/>, and leave the interrupt pending instead.
/// </summary>
/// <remarks>
/// A contended <see langword="lock"/> and a <see cref="SpinWait"/> both throw on an interrupted thread, in the middle of a step that
/// must finish. The runtime therefore uses neither directly.
/// </remarks>
internal static class Uninterruptible
{
    /// <summary>Takes an object's monitor until the result is disposed: <c>using (Uninterruptible.Lock(gate)) { }</c>.</summary>
    public static Held Lock(object gate)
    {
        bool interrupted = false;
        for (bool taken = false; !taken;)
        {
            try
            {
                Monitor.Enter(gate, ref taken);
            }
            catch (ThreadInterruptedException)
            {
                interrupted = true;
            }
            catch (OutOfMemoryException)
            {
                // A contended monitor allocates, and so does the exception for an interrupt. An uncontended one does not.
                Thread.Yield();
            }
        }

        return new Held(gate, interrupted);
    }

    /// <summary>Repeats a call that takes a lock inside until it is not interrupted. It must be harmless to repeat.</summary>
    public static void Run<T>(T state, Action<T> call)
    {
        bool interrupted = false;
        try
        {
            while (true)
            {
                try
                {
                    call(state);
                    return;
                }
                catch (ThreadInterruptedException)
                {
                    interrupted = true;
                }
            }
        }
        finally
        {
            if (interrupted) Thread.CurrentThread.Interrupt();
        }
    }

    /// <summary>Makes an interrupt pending again, if that is what an exception that is being dropped was.</summary>
    public static void KeepPending(Exception dropped)
    {
        if (dropped is ThreadInterruptedException) Thread.CurrentThread.Interrupt();
    }

    /// <summary>Lets other threads run for a moment, longer with each call on one spinner.</summary>
    public static void Spin(ref SpinWait spinner)
    {
        try
        {
            spinner.SpinOnce();
        }
        catch (ThreadInterruptedException)
        {
            Thread.Yield();
            Thread.CurrentThread.Interrupt();
        }
    }

    /// <summary>A monitor that this thread holds.</summary>
    public readonly ref struct Held(object gate, bool interrupted)
    {
        public void Dispose()
        {
            Monitor.Exit(gate);
            if (interrupted) Thread.CurrentThread.Interrupt();
        }
    }
}
