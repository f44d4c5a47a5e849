using System.Diagnostics;

namespace AllocGen;

/// <summary>
/// Records the buffers that are acquired, from any source, in the async flow that created it. It needs <see cref="CheckedMode"/>.
/// </summary>
/// <remarks>Tests that run in parallel do not see each other's buffers. A scope also records what the scopes inside it do.</remarks>
public sealed class LeakScope : IDisposable
{
    private static readonly AsyncLocal<LeakScope?> s_current = new();

    private readonly LeakScope? _outer;

    // Guarded by itself.
    private readonly HashSet<Lifetime> _outstanding = [];
    private volatile bool _disposed;

    /// <summary>Starts recording.</summary>
    /// <exception cref="InvalidOperationException">Checked mode is off, so no leak could be seen.</exception>
    public LeakScope()
    {
        if (!CheckedMode.IsEnabled) throw Errors.NotChecked();
        _outer = Current;
        s_current.Value = this;
    }

    /// <summary>The innermost scope of this flow that is still recording.</summary>
    internal static LeakScope? Current
    {
        get
        {
            LeakScope? scope = s_current.Value;
            while (scope is { _disposed: true }) scope = scope._outer;
            return scope;
        }
    }

    /// <summary>Lists where each recorded buffer that has not been released was acquired, oldest first.</summary>
    public IReadOnlyList<OutstandingSample> GetOutstanding() => Array.ConvertAll(Snapshot(), static leak =>
    {
        CallSite site = leak.Acquired.Site;
        return new OutstandingSample(site.File ?? "", site.Line, site.Member ?? "", Stopwatch.GetElapsedTime(leak.StartedAt));
    });

    /// <summary>Throws if any recorded buffer has not been released.</summary>
    /// <exception cref="BufferException">
    /// Some have not (<see cref="BufferError.Leaked"/>). The message says where they were acquired.
    /// </exception>
    public void ThrowIfLeaked()
    {
        Lifetime[] leaks = Snapshot();
        if (leaks.Length > 0) throw Errors.Leaked(leaks);
    }

    /// <summary>Stops recording. It does not throw for a leak, which would hide the exception of a test that is failing.</summary>
    public void Dispose() => _disposed = true;

    internal void Add(Lifetime lifetime)
    {
        for (LeakScope? scope = this; scope is not null; scope = scope._outer)
        {
            using (Uninterruptible.Lock(scope._outstanding))
            {
                if (!scope._disposed) scope._outstanding.Add(lifetime);
            }
        }
    }

    internal void Remove(Lifetime lifetime)
    {
        for (LeakScope? scope = this; scope is not null; scope = scope._outer)
        {
            using (Uninterruptible.Lock(scope._outstanding))
            {
                scope._outstanding.Remove(lifetime);
            }
        }
    }

    private Lifetime[] Snapshot()
    {
        using (Uninterruptible.Lock(_outstanding))
        {
            return [.. _outstanding.OrderBy(static lifetime => lifetime.StartedAt)];
        }
    }
}
