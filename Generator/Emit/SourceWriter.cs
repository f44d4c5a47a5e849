using System.Text;

namespace AllocGen.Generator.Emit;

/// <summary>Builds indented source text, with the same line endings on every system.</summary>
internal sealed class SourceWriter
{
    private readonly StringBuilder _text = new();
    private int _depth;
    private bool _atBlockStart = true;

    /// <summary>Writes a member or another paragraph, after a blank line. Null lines are left out.</summary>
    public void Write(params string?[] lines)
    {
        if (!_atBlockStart) _text.Append('\n');

        foreach (string line in lines.SelectMany(text => text?.Split('\n') ?? [])) WriteLine(line.TrimEnd('\r'));

        _atBlockStart = false;
    }

    /// <summary>Writes the heading of a namespace or type, and its opening brace.</summary>
    public void Open(params string?[] heading)
    {
        Write([.. heading, "{"]);
        _depth++;
        _atBlockStart = true;
    }

    /// <summary>Closes every open block and returns the text.</summary>
    public string Finish()
    {
        while (_depth > 0)
        {
            _depth--;
            WriteLine("}");
        }

        return _text.ToString();
    }

    private void WriteLine(string line) => _text.Append(' ', line.Length == 0 ? 0 : 4 * _depth).Append(line).Append('\n');
}
