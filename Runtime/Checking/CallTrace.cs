using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text;

namespace AllocGen;

/// <summary>The user's innermost frames at one moment. It holds only text, so it keeps no code from unloading.</summary>
internal sealed class CallTrace
{
    private const int MostFrames = 4;

    // Stands in where there was no memory for a trace, since a release must not fail.
    private static readonly CallTrace s_unknown = new();

    private readonly List<TraceFrame> _frames = [];

    /// <summary>The innermost frame.</summary>
    public CallSite Site => _frames.Count == 0 ? default : _frames[0].Site;

    /// <summary>Captures the caller's stack. It never throws.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static CallTrace Capture()
    {
        try
        {
            // Reading symbols costs many times what walking the stack does, so that is done only for a place that is new.
            return TryRead(new StackTrace(fNeedFileInfo: false), withSymbols: false)
                ?? TryRead(new StackTrace(fNeedFileInfo: true), withSymbols: true)!;
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadInterruptedException)
        {
            Uninterruptible.KeepPending(error);
            return s_unknown;
        }
    }

    /// <summary>Lines for the end of a message, of which the first starts with the given words.</summary>
    public string Format(string what)
    {
        StringBuilder text = new StringBuilder().AppendLine().Append("  ").Append(what);
        if (_frames.Count == 0) return text.Append(" in an unknown place").ToString();

        text.Append(" in ").Append(_frames[0].ToString());
        foreach (TraceFrame caller in _frames.Skip(1)) text.AppendLine().Append("    called from ").Append(caller.ToString());
        return text.ToString();
    }

    /// <summary>A stack with none of the user's code on it, such as a server's, is described by the framework's frames.</summary>
    private static CallTrace? TryRead(StackTrace stack, bool withSymbols)
    {
        CallTrace? trace = TryRead(stack, withSymbols, CodeOrigin.User);
        return trace is { _frames.Count: 0 } ? TryRead(stack, withSymbols, CodeOrigin.Framework) : trace;
    }

    /// <summary>Returns null if it needs symbols that it was not given.</summary>
    private static CallTrace? TryRead(StackTrace stack, bool withSymbols, CodeOrigin wanted)
    {
        var trace = new CallTrace();
        List<TraceFrame> frames = trace._frames;
        for (int index = 0; index < stack.FrameCount && frames.Count < MostFrames; index++)
        {
            StackFrame frame = stack.GetFrame(index)!;
            TracedMethod method = TracedMethod.Of(frame);
            if (method.Origin == CodeOrigin.Dispatcher && frames.Count > 0) break;

            // The stub that starts an async method follows its state machine, under the same name.
            if (method.Origin != wanted || (frames is [.., { Method: { IsStateMachine: true } inner }] && inner.Name == method.Name))
            {
                continue;
            }

            if (!method.TryLocate(frame, withSymbols, out string? file, out int line)) return null;
            frames.Add(new TraceFrame(method, file, line));
        }

        return trace;
    }

    private readonly record struct TraceFrame(TracedMethod Method, string? File, int Line)
    {
        public CallSite Site => new(File ?? "", Line, Method.Member);

        public override string ToString() => File is null ? Method.Name : $"{Method.Name} at {File}:{Line}";
    }
}
