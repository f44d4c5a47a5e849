using System.Threading.Tasks.Sources;

namespace AllocGen;

/// <summary>What an await asked to have run, and where. It is reused for each wait of one waiter.</summary>
/// <remarks>
/// <see cref="ManualResetValueTaskSourceCore{TResult}"/> would do, but it allocates as it completes, and cannot say that a scheduler
/// refused the continuation. Neither may cost a release its sample.
/// </remarks>
internal sealed class Continuation : IThreadPoolWorkItem
{
    private Action<object?>? _action;
    private object? _state;
    private ExecutionContext? _flow;

    // A SynchronizationContext, a TaskScheduler, or null for the thread pool.
    private object? _scheduler;

    // The number of the use that is scheduled and has not started, or 0. Whoever swaps it to 0 runs the action or gives it up.
    private long _due;
    private long _uses;

    /// <summary>Whether an action is registered that has not started.</summary>
    public bool IsSet => _action is not null;

    public void Set(Action<object?> action, object? state, ValueTaskSourceOnCompletedFlags flags)
    {
        _flow = (flags & ValueTaskSourceOnCompletedFlags.FlowExecutionContext) == 0 ? null : ExecutionContext.Capture();
        _scheduler = (flags & ValueTaskSourceOnCompletedFlags.UseSchedulingContext) == 0 ? null : CurrentScheduler();
        (_action, _state) = (action, state);
    }

    /// <summary>Returns null once the action is on its way, or else the reason that it will never run.</summary>
    public Exception? TrySchedule()
    {
        long use = ++_uses;
        object? scheduler = _scheduler;
        Volatile.Write(ref _due, use);

        Exception? interrupt = null, refusal;
        while ((refusal = TryPost(scheduler)) is ThreadInterruptedException && Volatile.Read(ref _due) == use)
        {
            // The scheduler's own lock saw this thread's pending interrupt.
            interrupt = refusal;
        }

        if ((interrupt ?? refusal) is { } dropped) Uninterruptible.KeepPending(dropped);
        return refusal is not null && Interlocked.CompareExchange(ref _due, 0, use) == use ? refusal : null;
    }

    public void Execute()
    {
        if (Interlocked.Exchange(ref _due, 0) == 0) return;
        (Action<object?> action, object? state, ExecutionContext? flow) = (_action!, _state, _flow);
        (_action, _state, _flow, _scheduler) = (null, null, null, null);
        if (flow is null)
        {
            action(state);
        }
        else
        {
            ExecutionContext.Run(flow, action.Invoke, state);
        }
    }

    private static object? CurrentScheduler() =>
        SynchronizationContext.Current is { } context && context.GetType() != typeof(SynchronizationContext) ? context
        : TaskScheduler.Current == TaskScheduler.Default ? null
        : TaskScheduler.Current;

    private static void Execute(object? continuation) => ((Continuation)continuation!).Execute();

    private Exception? TryPost(object? scheduler)
    {
        try
        {
            switch (scheduler)
            {
                case SynchronizationContext context:
                    context.Post(Execute, this);
                    break;
                case TaskScheduler tasks:
                    Task.Factory.StartNew(Execute, this, CancellationToken.None, TaskCreationOptions.DenyChildAttach, tasks);
                    break;
                default:
                    ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: true);
                    break;
            }

            return null;
        }
        catch (Exception error)
        {
            return error is TaskSchedulerException { InnerException: ThreadInterruptedException interrupt } ? interrupt : error;
        }
    }
}
