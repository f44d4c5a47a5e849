using System.Text;
using System.Text.Json;

namespace JsonTree;

/// <summary>Reads a file as editors and shells save it, and says where a bad one is bad.</summary>
internal static class JsonFile
{
    public static ReadOnlySpan<byte> ReadAsUtf8(string path)
    {
        var bytes = File.ReadAllBytes(path);

        // Without a byte-order mark the zeros tell: JSON starts with an ASCII character.
        Encoding encoding = bytes switch
        {
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true, throwOnInvalidCharacters: true),
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => new UTF32Encoding(
                bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
            [0xFE, 0xFF, ..] or [0, _, ..] => new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
            _ => new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true),
        };
        var start = bytes.AsSpan().StartsWith(encoding.Preamble) ? encoding.Preamble.Length : 0;
        var text = bytes.AsSpan(start);
        try
        {
            encoding.GetCharCount(text);
        }
        catch (DecoderFallbackException error)
        {
            // A legacy code page cannot be told from another, so none is guessed.
            throw new InvalidDataException(
                $"line {LineAt(text, Math.Clamp(error.Index, 0, text.Length))}: " +
                $"the bytes {Convert.ToHexString(error.BytesUnknown ?? [])} are not valid {encoding.WebName}. Save the file as UTF-8.");
        }

        text = encoding is UTF8Encoding ? text : Encoding.Convert(encoding, Encoding.UTF8, bytes, start, text.Length);
        return text.ContainsAnyExcept(" \t\r\n"u8) ? text : throw new InvalidDataException("the file is empty.");
    }

    public static int LineAt(ReadOnlySpan<byte> text, int index) => text[..index].Count((byte)'\n') + 1;

    /// <summary>
    /// One line, with the place counted from 1 as editors do. The reader counts from 0, and may quote the whole rest of the file.
    /// </summary>
    public static string Explain(Exception error)
    {
        if (error is not JsonException json)
            return error.Message;

        var cause = json.Message.Split(" LineNumber:")[0].Replace(" Change the reader options.", "").ReplaceLineEndings(" ");
        cause = cause.Length > 200 ? cause[..100] + "..." + cause[^100..] : cause;
        var hint = cause switch
        {
            ['\'', '/' or '#', ..] => " JSON has no comments.",
            ['\'', 'N' or 'I', '\'', ..] => " JSON has no NaN or Infinity: write null, or a string.",
            ['\'', '`', ..] => " Remove the Markdown fence around the JSON.",
            ['\'', '{' or '[', ..] when cause.Contains("single JSON value") => " Give a file of several documents the extension .jsonl.",
            _ => "",
        };
        return $"line {json.LineNumber + 1}, byte {json.BytePositionInLine + 1}: {cause}{hint}";
    }
}
